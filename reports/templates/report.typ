// Lays out the report model, which arrives as JSON. Its strings are shown, never evaluated.
#let report = json(bytes(sys.inputs.report))
#let sans = "DejaVu Sans"
#let grey = rgb("#555555")
#let accent = rgb("#16324f")
#let hairline = 0.4pt + rgb("#dddddd")
#let margin = (x: 21mm, top: 17mm, bottom: 18mm)
#let small(body) = text(font: sans, size: 7.2pt, fill: grey, body)
#let caption(body) = block(sticky: true, above: 14pt, below: 6pt, text(font: sans, size: 8.6pt, weight: "bold", body))

#set document(title: report.title, date: none)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "GB", fill: rgb("#222222"), ligatures: false)
#set par(leading: 0.58em, spacing: 0.95em)
#set page(
  paper: "a4",
  margin: margin,
  foreground: if report.banner != "" {
    place(top, dy: 6mm, block(width: 100%, fill: rgb("#f6c453"), inset: 4pt, align(center, text(font: sans, size: 8pt, weight: "bold", report.banner))))
  },
  footer: context small(grid(
    columns: (1fr, auto),
    column-gutter: 12pt,
    report.title,
    [Page #counter(page).display("1 of 1", both: true)],
  )),
)
// A unit, or a flag or a date in a command, must not be split between lines.
#show regex("--\\w+|[\\d.,]+ MW\\b|[A-Z]{3}/MWh|\\d{4}-\\d\\d-\\d\\d"): box
#set heading(numbering: "1.")
#show heading: it => block(sticky: true, width: 100%, above: 22pt, below: 9pt, stroke: (top: 1pt + accent), inset: (top: 7pt), text(font: sans, size: 12pt, fill: accent, it))

#let show-text(item) = {
  if item.style == "warning" {
    block(width: 100%, above: 8pt, below: 5pt, fill: rgb("#fdf6e6"), stroke: (left: 2pt + rgb("#e69f00")), inset: 5pt, text(font: sans, size: 8pt, item.text))
  } else if item.style == "note" {
    block(above: 0.95em, text(font: sans, size: 0.76em, fill: grey, item.text))
  } else {
    par(item.text)
  }
}

// A word too long for its cell may break anywhere, so that it cannot run into the next.
#let breakable(cell) = cell.replace(regex("\S{24,}"), found => found.text.clusters().join("\u{200B}"))

#let show-table(item) = block(breakable: item.rows.len() > 10, above: 14pt, {
  if item.title != "" { caption(item.title) }
  set text(font: sans, size: if item.headings.len() > 7 { 0.67em } else { 0.72em })
  let is-text(column) = column in item.text_columns
  // Long headings wrap in equal columns; otherwise figures take only the room that they need.
  let is-crowded = item.headings.sum().len() > 75
  let longest(column) = calc.max(0, ..item.rows.map(row => row.at(column).len()))
  let width(column) = if is-text(column) and longest(column) > 60 { 2.6fr } else if column == item.text_columns.last() { 1.6fr } else if is-crowded { 1fr } else { auto }
  // Sticky, so that the note never opens a page without its table.
  block(sticky: item.note != "", table(
    columns: range(item.headings.len()).map(width),
    align: (column, row) => (if is-text(column) { left } else { right }) + (if row == 0 { bottom } else { top }),
    inset: (x: 5pt, y: 0.45em),
    stroke: (column, row) => (bottom: if row == 0 { 0.6pt } else { hairline }),
    table.header(..item.headings.map(heading => strong(breakable(heading)))),
    ..item.rows.flatten().map(breakable),
  ))
  if item.note != "" { block(above: 5pt, small(item.note)) }
})

#let picture(item, height) = image(bytes(item.svg), format: "svg", width: 100%, height: height, fit: "contain", alt: item.title)

#let show-chart(item, height: auto) = block(breakable: false, above: 14pt, {
  caption(item.title)
  picture(item, height)
  block(above: 3pt, small(item.caption))
})

#let show-blocks(items) = for item in items {
  (text: show-text, table: show-table, chart: show-chart).at(item.kind)(item)
}

#let page-of(section-number) = query(heading).at(section-number - 1).location()
#let kicker(body) = block(sticky: true, above: 16pt, below: 6pt, text(font: sans, size: 8.6pt, weight: "bold", fill: accent, body))

#let masthead = block(width: 100%, fill: accent, outset: (x: margin.x, top: margin.top), inset: (bottom: 22pt), below: 10pt, {
  set text(fill: white)
  block(below: 7pt, text(font: sans, size: 10.5pt, weight: "bold", report.title))
  block(below: 22pt, text(font: sans, size: 8.5pt, fill: rgb("#c3d2e2"), report.subtitle))
  set par(leading: 0.42em)
  text(size: if report.headline.len() > 70 { 21pt } else { 25pt }, weight: "bold", report.headline)
})

#let findings = context grid(
  columns: (1fr, auto),
  inset: (column, row) => (y: 9pt, left: 14pt * column),
  stroke: (bottom: hairline),
  ..report.findings.map(finding => {
    let behind = page-of(finding.section_number)
    let claim = block(below: 6pt, text(size: 13pt, weight: "bold", fill: accent, finding.claim))
    (claim + text(size: 11.5pt, finding.evidence), link(behind, small[page~#behind.page()]))
  }).flatten(),
)

#let tile(figure) = {
  set text(font: sans, size: 7pt, fill: rgb("#444444"))
  set block(spacing: 4.5pt)
  block(below: 8pt, figure.label)
  block(below: 8pt, [#text(size: 17pt, weight: "bold", fill: accent, figure.value) #box(figure.unit)])
  for note in figure.notes { block(note) }
}

#let contents = context small(grid(
  columns: 3,
  column-gutter: 24pt,
  row-gutter: 5pt,
  ..query(heading).map(each => link(each.location())[#each.body~· p.~#each.location().page()]),
))

#masthead
#findings
#if report.figures.len() > 0 {
  kicker(report.figures_title)
  grid(columns: report.figures.map(_ => 1fr), gutter: 4pt, inset: 7pt, fill: rgb("#eef3f8"), ..report.figures.map(tile))
}
#let caution = if report.caution != "" { show-text((style: "warning", text: report.caution)) }
// The chart gives way to long findings, so that page one stays one page.
#block(height: 1fr, above: 18pt, layout(room => {
  if report.chart != none {
    let excess = measure(show-chart(report.chart) + caution, width: room.width).height - room.height
    let natural = measure(picture(report.chart, auto), width: room.width).height
    show-chart(report.chart, height: if excess > 0pt { calc.max(natural - excess, 60pt) } else { auto })
  }
  caution
}))
#block(breakable: false, above: 12pt, kicker[Contents] + contents)
#pagebreak()

#let show-sections(sections) = for section in sections {
  heading(section.title)
  show-blocks(section.blocks)
}
#show-sections(report.sections.slice(0, -2))
// The glossary and the sources stay together, so that the credits never have a page to themselves.
#block(breakable: false, above: 22pt, text(size: 9.6pt, show-sections(report.sections.slice(-2))))

// Lays out the report model, which arrives as JSON. Its strings are shown, never evaluated.
#let report = json(bytes(sys.inputs.report))
#let sans = "DejaVu Sans"
#let grey = rgb("#555555")
#let small(body) = text(font: sans, size: 7.2pt, fill: grey, body)
#let caption(body) = block(sticky: true, above: 14pt, below: 6pt, text(font: sans, size: 8.6pt, weight: "bold", body))

#set document(title: report.title, date: none)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "GB", fill: rgb("#222222"), ligatures: false)
#set par(leading: 0.58em, spacing: 0.95em)
#set page(
  paper: "a4",
  margin: (x: 21mm, top: 17mm, bottom: 18mm),
  header: if report.banner != "" {
    block(width: 100%, fill: rgb("#222222"), inset: 4pt, align(center, text(font: sans, size: 8pt, fill: white, report.banner)))
  },
  footer: context small(grid(
    columns: (1fr, auto),
    column-gutter: 12pt,
    report.title,
    [Page #counter(page).display("1 of 1", both: true)],
  )),
)
// A unit, or a flag or a date in a command, must not be split between lines.
#show regex("--\\w+|[A-Z]{3}/MWh|\\d{4}-\\d\\d-\\d\\d"): box
#set heading(numbering: "1.")
#show heading: it => block(sticky: true, width: 100%, above: 22pt, below: 9pt, stroke: (top: 1pt), inset: (top: 7pt), text(font: sans, size: 12pt, it))

#let show-text(item) = {
  if item.style == "headline" {
    block(below: 10pt, text(font: sans, size: 12.5pt, weight: "bold", item.text))
  } else if item.style == "warning" {
    block(width: 100%, above: 8pt, below: 5pt, fill: rgb("#fdf6e6"), stroke: (left: 2pt + rgb("#e69f00")), inset: 5pt, text(font: sans, size: 8pt, item.text))
  } else if item.style == "note" {
    block(above: 10pt, text(font: sans, size: 8pt, fill: grey, item.text))
  } else {
    par(item.text)
  }
}

// A word too long for its cell may break anywhere, so that it cannot run into the next.
#let breakable(cell) = cell.replace(regex("\S{24,}"), found => found.text.clusters().join("\u{200B}"))

#let show-table(item) = block(breakable: item.rows.len() > 10, above: 14pt, {
  if item.title != "" { caption(item.title) }
  set text(font: sans, size: if item.headings.len() > 7 { 7pt } else { 7.6pt })
  let is-text(column) = column in item.text_columns
  // Long headings wrap in equal columns; otherwise figures take only the room that they need.
  let is-crowded = item.headings.sum().len() > 75
  let width(column) = if column == item.text_columns.last() or is-text(column) and item.rows.any(row => row.at(column).len() > 60) { 1.6fr } else if is-crowded { 1fr } else { auto }
  table(
    columns: range(item.headings.len()).map(width),
    align: (column, row) => (if is-text(column) { left } else { right }) + (if row == 0 { bottom } else { top }),
    inset: (x: 5pt, y: 3.4pt),
    stroke: (column, row) => (bottom: if row == 0 { 0.6pt } else { 0.4pt + rgb("#dddddd") }),
    table.header(..item.headings.map(heading => strong(breakable(heading)))),
    ..item.rows.flatten().map(breakable),
  )
  if item.note != "" { block(above: 5pt, small(item.note)) }
})

#let show-chart(item) = block(breakable: false, above: 14pt, {
  caption(item.title)
  image(bytes(item.svg), format: "svg", width: 100%, alt: item.title)
  block(above: 3pt, small(item.caption))
})

#let show-blocks(items) = for item in items {
  (text: show-text, table: show-table, chart: show-chart).at(item.kind)(item)
}

#block(below: 8pt, text(font: sans, size: 15pt, weight: "bold", report.title))
#block(below: 12pt, text(font: sans, size: 9pt, fill: grey, report.subtitle))
#show-blocks(report.summary)
#block(breakable: false, above: 10pt, context small({
  strong[Contents. ]
  let entry(each) = link(each.location())[#each.body, page~#each.location().page()]
  query(heading).map(entry).join([ · ])
}))
#for section in report.sections {
  heading(section.title)
  show-blocks(section.blocks)
}

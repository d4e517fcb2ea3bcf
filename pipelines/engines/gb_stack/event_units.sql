-- Names the units that set the price during each event.
WITH setters AS (
    SELECT
        market,
        events.settlement_date,
        if(is_set_by_adjustment, 'adjustment actions', setting_unit_id) AS unit,
        count(*) AS period_count
    FROM in_months('events') AS events
    JOIN in_months('stack_summaries') USING (market, settlement_date)
    WHERE settlement_period BETWEEN first_period AND last_period
    GROUP BY ALL
),

named AS (
    SELECT market, settlement_date, string_agg(unit, ', ' ORDER BY period_count DESC, unit) AS units
    FROM setters
    GROUP BY ALL
)

UPDATE events SET setting_units = named.units
FROM named
WHERE (events.market, events.settlement_date) = (named.market, named.settlement_date)

-- One row per period with a stack: what the engine needs besides actions, and what was published.
-- The market price is the one that Elexon says it used, or else its index, or else any exchange price.
WITH stacks AS (
    SELECT market, start_utc, settlement_date, settlement_period, min(side) = max(side) AS is_one_sided
    FROM in_months('stack_actions')
    GROUP BY ALL
),

period AS (SELECT * EXCLUDE (settlement_date, settlement_period) FROM in_months('periods')),

damaged AS (
    SELECT DISTINCT market, settlement_date, settlement_period, true AS has_lost_rows
    FROM in_months('quarantine')
    WHERE dataset = 'stack_actions'
),

earlier AS (
    SELECT market, start_utc, list(old_value) AS earlier_prices_per_mwh
    FROM in_months('revisions')
    WHERE quantity IN ('short_price_per_mwh', 'long_price_per_mwh')
    GROUP BY ALL
),

adjusters AS (
    SELECT market, start_utc, buy_adjuster_per_mwh, sell_adjuster_per_mwh, market_price_per_mwh AS used_per_mwh
    FROM _published
    WHERE minutes = 30
),

market_index AS (
    SELECT market, start_utc, price_per_mwh FROM _exchange WHERE source = 'elexon'
)

SELECT
    stacks.* EXCLUDE (is_one_sided),
    is_one_sided OR coalesce(has_lost_rows, false) AS may_be_incomplete,
    coalesce(
        used_per_mwh,
        if(market_index.start_utc IS NULL, period.reference_price_per_mwh, market_index.price_per_mwh)
    ) AS market_price_per_mwh,
    -- An index with no trade has no price, and the rules provide for that. They cannot for one
    -- that we have not loaded.
    market_price_per_mwh IS NULL AND market_index.start_utc IS NULL AS is_market_price_unknown,
    adjusters.buy_adjuster_per_mwh,
    adjusters.sell_adjuster_per_mwh,
    period.short_price_per_mwh,
    period.long_price_per_mwh,
    period.system_imbalance_mwh,
    earlier.earlier_prices_per_mwh
FROM stacks
LEFT JOIN damaged USING (market, settlement_date, settlement_period)
LEFT JOIN period USING (market, start_utc)
LEFT JOIN adjusters USING (market, start_utc)
LEFT JOIN market_index USING (market, start_utc)
LEFT JOIN earlier USING (market, start_utc)
ORDER BY market, start_utc

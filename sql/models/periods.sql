-- One row per market and period: prices, volume and exchange price on one grid, in one currency.
WITH grid AS (FROM _published WHERE is_chosen),

finer_volumes AS (
    SELECT
        grid.market,
        grid.start_utc,
        sum(finer.system_imbalance_mwh::DECIMAL(18, 6))::DOUBLE AS volume_mwh
    FROM grid
    JOIN _published AS finer
        ON finer.market = grid.market
        AND finer.settlement_date = grid.settlement_date
        AND finer.hour_of_day = grid.hour_of_day
        AND finer.minutes < grid.minutes
        AND finer.start_utc >= grid.start_utc
        AND finer.start_utc < grid.start_utc + to_minutes(grid.minutes)
    WHERE grid.system_imbalance_mwh IS NULL AND finer.system_imbalance_mwh IS NOT NULL
    GROUP BY grid.market, grid.start_utc, grid.minutes
    HAVING sum(finer.minutes) = grid.minutes AND min(finer.minutes) = max(finer.minutes)
),

exchange AS (
    SELECT *, (settlement_period - 1) * minutes // 60 AS hour_of_day
    FROM in_months('reference_prices')
    WHERE price_per_mwh IS NOT NULL
),

aligned AS (
    -- A longer interval applies to each period in it; shorter ones are averaged if none is missing.
    SELECT
        grid.market,
        grid.start_utc,
        avg(exchange.price_per_mwh::DECIMAL(18, 8)) AS price_per_mwh,
        min(exchange.currency) AS currency,
        min(exchange.source) AS source
    FROM grid
    JOIN exchange
        ON exchange.market = grid.market
        AND exchange.settlement_date = grid.settlement_date
        AND exchange.hour_of_day = grid.hour_of_day
        AND exchange.start_utc < grid.start_utc + to_minutes(grid.minutes)
        AND grid.start_utc < exchange.start_utc + to_minutes(exchange.minutes)
    GROUP BY grid.market, grid.start_utc, grid.minutes
    HAVING sum(exchange.minutes) >= grid.minutes AND min(exchange.currency) = max(exchange.currency)
)

SELECT
    grid.market,
    grid.start_utc,
    grid.settlement_date,
    grid.settlement_period,
    grid.minutes,
    grid.currency,
    grid.short_price_per_mwh,
    grid.long_price_per_mwh,
    converted(aligned.price_per_mwh, aligned.currency, grid.currency, grid.settlement_date)
        AS reference_price_per_mwh,
    coalesce(grid.system_imbalance_mwh, finer_volumes.volume_mwh) AS system_imbalance_mwh,
    facts.stated_sign,
    facts.implied_sign,
    if(
        facts.has_own_party_imbalance,
        facts.party_imbalance_mwh,
        coalesce(grid.system_imbalance_mwh, finer_volumes.volume_mwh)
    ) AS party_imbalance_mwh,
    _rates.units_per_eur,
    grid.lead.source,
    grid.lead.run,
    aligned.source AS reference_source
FROM grid
LEFT JOIN finer_volumes USING (market, start_utc)
LEFT JOIN aligned USING (market, start_utc)
LEFT JOIN in_months('internal_period_facts') AS facts USING (market, start_utc, minutes)
LEFT JOIN _rates ON (_rates.currency, _rates.day) = (grid.currency, grid.settlement_date)
ORDER BY grid.market, grid.start_utc

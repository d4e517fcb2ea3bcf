-- One row per Danish period. Energinet states a quarter-hour's direction. An hour's shows in which
-- regulating price it took, unless that is the spot price and the other one is not.
WITH parts AS (
    FROM in_months('dk_part_versions')
    QUALIFY row_number() OVER (
        PARTITION BY market, start_utc, minutes
        ORDER BY precedence DESC, last_published_utc DESC, document_id DESC
    ) = 1
),

hours AS (
    SELECT
        market,
        start_utc,
        minutes,
        mfrr_up_price_per_mwh - spot.price_per_mwh > 0.005 AS has_up,
        spot.price_per_mwh - mfrr_down_price_per_mwh > 0.005 AS has_down,
        CASE
            WHEN has_up AND abs(short_price_per_mwh - mfrr_up_price_per_mwh) <= 0.011 THEN 1
            WHEN has_down AND abs(short_price_per_mwh - mfrr_down_price_per_mwh) <= 0.011 THEN -1
            WHEN abs(short_price_per_mwh - spot.price_per_mwh) <= 0.011 AND NOT (has_up OR has_down) THEN 0
        END AS implied_sign
    FROM parts
    JOIN _published USING (market, start_utc, minutes, currency)
    JOIN in_months('reference_prices') AS spot USING (market, start_utc, minutes, currency)
    WHERE minutes = 60
)

SELECT market, start_utc, settlement_date, settlement_period, minutes, direction AS stated_sign, implied_sign
FROM parts
LEFT JOIN hours USING (market, start_utc, minutes)

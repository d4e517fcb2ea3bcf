-- One row per market, period and length: each figure from the best version that gives it.
WITH versions AS (
    SELECT
        *,
        (precedence, last_published_utc, document_id) AS standing,
        coalesce(short_price_per_mwh, long_price_per_mwh) IS NOT NULL AS has_price,
        has_price OR system_imbalance_mwh IS NOT NULL AS has_figure
    FROM _usable
),

best AS (
    SELECT
        market,
        start_utc,
        settlement_date,
        settlement_period,
        minutes,
        currency,
        (settlement_period - 1) * minutes // 60 AS hour_of_day,
        bool_or(has_price) AS has_price,
        bool_or(has_figure) AS has_figure,
        max((versions.has_price, versions.has_figure, standing)) AS standing,
        arg_max(
            {'source': source, 'run': run},
            (versions.has_price, versions.has_figure, versions.standing)
        ) AS lead,
        arg_max(short_price_per_mwh, versions.standing) AS short_price_per_mwh,
        arg_max(long_price_per_mwh, versions.standing) AS long_price_per_mwh,
        arg_max(system_imbalance_mwh, versions.standing) AS system_imbalance_mwh,
        arg_max(buy_adjuster_per_mwh, versions.standing) AS buy_adjuster_per_mwh,
        arg_max(sell_adjuster_per_mwh, versions.standing) AS sell_adjuster_per_mwh,
        arg_max(market_price_per_mwh, versions.standing) AS market_price_per_mwh
    FROM versions
    GROUP BY market, start_utc, settlement_date, settlement_period, minutes, currency
),

lengths AS (
    SELECT
        market,
        settlement_date,
        hour_of_day,
        minutes,
        sum(minutes * has_price::INT) AS priced_minutes,
        sum(minutes) AS covered_minutes,
        max(standing) AS standing
    FROM best
    WHERE has_figure
    GROUP BY ALL
),

hours AS (
    -- An hour has periods of one length, or it would count twice. The length whose prices fill most
    -- of the hour wins, and between those that fill it equally, the highest-ranked source's.
    SELECT
        market,
        settlement_date,
        hour_of_day,
        arg_max(minutes, (priced_minutes, if(priced_minutes = 0, covered_minutes, 0), standing, minutes))
            AS chosen_minutes,
        arg_max(minutes, (standing, minutes)) AS highest_ranked_minutes
    FROM lengths
    GROUP BY ALL
)

SELECT
    best.*,
    has_figure AND minutes = chosen_minutes AS is_chosen,
    has_price AND minutes = highest_ranked_minutes AND minutes <> chosen_minutes AS is_passed_over
FROM best
LEFT JOIN hours USING (market, settlement_date, hour_of_day)

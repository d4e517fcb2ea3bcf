-- One row per market, period and length: each figure from the best version that gives it.
WITH versions AS (
    SELECT
        *,
        (precedence, last_published_utc, document_id) AS standing,
        coalesce(short_price_per_mwh, long_price_per_mwh) IS NOT NULL AS has_price,
        has_price OR system_imbalance_mwh IS NOT NULL AS has_figure
    FROM in_months('imbalance_versions')
),

best AS (
    SELECT
        market,
        start_utc,
        settlement_date,
        settlement_period,
        minutes,
        bool_or(has_figure) AS has_figure,
        max((has_price, has_figure, standing)) AS standing,
        arg_max(
            {'currency': currency, 'source': source, 'run': run},
            (has_price, has_figure, versions.standing)
        ) AS lead,
        arg_max(short_price_per_mwh, versions.standing) AS short_price_per_mwh,
        arg_max(currency, versions.standing) FILTER (short_price_per_mwh IS NOT NULL) AS short_currency,
        arg_max(long_price_per_mwh, versions.standing) AS long_price_per_mwh,
        arg_max(currency, versions.standing) FILTER (long_price_per_mwh IS NOT NULL) AS long_currency,
        arg_max(system_imbalance_mwh, versions.standing) AS system_imbalance_mwh,
        arg_max(buy_adjuster_per_mwh, versions.standing) AS buy_adjuster_per_mwh,
        arg_max(sell_adjuster_per_mwh, versions.standing) AS sell_adjuster_per_mwh
    FROM versions
    GROUP BY market, start_utc, settlement_date, settlement_period, minutes
)

SELECT *, (settlement_period - 1) * minutes // 60 AS hour_of_day FROM best

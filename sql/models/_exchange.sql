-- One row per market, interval and source: its best exchange price.
-- GB's index is the providers' volume-weighted mean, and null when nothing traded.
WITH best AS (
    SELECT *
    FROM in_months('reference_versions') AS v
    WHERE NOT is_retracted(v, 'reference_price')
    QUALIFY row_number() OVER (
        PARTITION BY market, start_utc, minutes, source, provider
        ORDER BY precedence DESC, last_published_utc DESC, document_id DESC
    ) = 1
)

SELECT
    market,
    start_utc,
    settlement_date,
    settlement_period,
    minutes,
    source,
    min(currency) AS currency,
    round(
        sum(price_per_mwh * coalesce(volume_mwh, 1) ORDER BY provider)
        / nullif(sum(coalesce(volume_mwh, 1) ORDER BY provider), 0),
        8
    ) AS price_per_mwh,
    max((precedence, last_published_utc, document_id)) AS standing
FROM best
GROUP BY ALL

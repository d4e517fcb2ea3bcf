-- One row per version, in its month's currency and without its placeholders. A figure that cannot be
-- used is null here, so that the next best version of it is taken.
WITH versions AS (
    SELECT
        v.*,
        date_trunc('month', v.settlement_date)::DATE AS month,
        v.short_price_per_mwh = 0 AND (is_short_placeholder OR is_known_placeholder(v, 'short'))
            AS is_short_false,
        v.long_price_per_mwh = 0 AND (is_long_placeholder OR is_known_placeholder(v, 'long'))
            AS is_long_false,
        v.system_imbalance_mwh = 0 AND is_volume_placeholder AS is_volume_false
    FROM _standing AS v
    LEFT JOIN _placeholders USING (version_id)
),

counted AS (
    SELECT DISTINCT market, month, currency, start_utc, minutes,
        coalesce(short_price_per_mwh, long_price_per_mwh) IS NOT NULL AS has_price
    FROM versions
    WHERE currency IS NOT NULL
        AND (market, month) IN (SELECT (market, month) FROM _currencies WHERE known IS NULL)
),

usual AS (
    -- Where a market's currency is not known, a month takes that of most of its prices.
    SELECT market, month, currency AS usual
    FROM counted
    GROUP BY market, month, currency
    QUALIFY row_number() OVER (
        PARTITION BY market, month ORDER BY sum(minutes * has_price::INT) DESC, count(*) DESC, currency
    ) = 1
),

in_currency AS (
    SELECT
        versions.* REPLACE (coalesce(known, usual, assumed) AS currency),
        versions.currency AS published_currency
    FROM versions
    JOIN _currencies USING (market, month)
    LEFT JOIN usual USING (market, month)
),

converted AS (
    SELECT
        *,
        converted(short_price_per_mwh, published_currency, currency, settlement_date) AS short,
        converted(long_price_per_mwh, published_currency, currency, settlement_date) AS long
    FROM in_currency
)

SELECT
    * EXCLUDE (short, long) REPLACE (
        if(is_short_false, NULL, short) AS short_price_per_mwh,
        if(is_long_false, NULL, long) AS long_price_per_mwh,
        if(is_volume_false, NULL, system_imbalance_mwh) AS system_imbalance_mwh
    ),
    coalesce(short_price_per_mwh, long_price_per_mwh) IS NOT NULL AND coalesce(short, long) IS NULL
        AS lacks_rate
FROM converted

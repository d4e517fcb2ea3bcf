-- One row per suspect period and spell in which its source and run gave the same signs for it. Its
-- first figures count from the beginning of time, so that a series may arrive in pieces.
WITH publications AS (
    SELECT
        market, month, source, run, minutes, start_utc, period_count, is_cheap, published_utc,
        arg_max(short_sign, standing) AS short_sign,
        arg_max(long_sign, standing) AS long_sign,
        arg_max(is_volume_zero, standing) AS is_volume_zero,
        arg_max(is_best_volume_zero, standing) AS is_best_volume_zero
    FROM (SELECT *, unnest([first_published_utc, last_published_utc]) AS published_utc FROM _suspects)
    GROUP BY ALL
),

carried AS (
    -- The two prices may come in two documents.
    SELECT
        * REPLACE (
            coalesce(
                last_value(short_sign IGNORE NULLS) OVER so_far,
                first_value(short_sign IGNORE NULLS) OVER later
            ) AS short_sign,
            coalesce(
                last_value(long_sign IGNORE NULLS) OVER so_far,
                first_value(long_sign IGNORE NULLS) OVER later
            ) AS long_sign
        )
    FROM publications
    WINDOW
        so_far AS (PARTITION BY market, source, run, minutes, start_utc ORDER BY published_utc),
        later AS (
            PARTITION BY market, source, run, minutes, start_utc ORDER BY published_utc
            ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING
        )
),

changes AS (
    SELECT *, if(row_number() OVER period = 1, TIMESTAMP '-infinity', published_utc) AS since_utc
    FROM carried
    WINDOW period AS (PARTITION BY market, source, run, minutes, start_utc ORDER BY published_utc)
    QUALIFY (short_sign, long_sign, is_volume_zero)
        IS DISTINCT FROM lag((short_sign, long_sign, is_volume_zero)) OVER period
)

SELECT
    * EXCLUDE (published_utc),
    lead(since_utc, 1, TIMESTAMP 'infinity') OVER (
        PARTITION BY market, source, run, minutes, start_utc ORDER BY since_utc
    ) AS until_utc
FROM changes

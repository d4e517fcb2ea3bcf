-- One row per currency and day of the months being rebuilt: the ECB's last rate on or before it.
-- A rate over a week old is a gap in the data, not a holiday.
WITH days AS (
    SELECT day::DATE AS day
    FROM generate_series(getvariable('first_day'), getvariable('last_day'), INTERVAL 1 DAY) AS t(day)
),

published AS (
    SELECT
        currency,
        rate_date,
        arg_max(units_per_eur, (precedence, last_published_utc, document_id)) AS units_per_eur
    FROM rate_versions
    WHERE rate_date BETWEEN getvariable('first_day') - 7 AND getvariable('last_day')
    GROUP BY ALL
)

SELECT currency, day, arg_max(units_per_eur, rate_date) AS units_per_eur
FROM days
JOIN published ON rate_date BETWEEN day - 7 AND day
GROUP BY ALL
UNION ALL
SELECT 'EUR', day, 1 FROM days

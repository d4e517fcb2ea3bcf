-- One row per market, period and direction: the best version, whole.
SELECT * EXCLUDE (source, run, precedence, first_published_utc, last_published_utc, document_id)
FROM in_months('activation_versions')
QUALIFY row_number() OVER (
    PARTITION BY market, start_utc, direction
    ORDER BY precedence DESC, last_published_utc DESC, document_id DESC
) = 1

-- One row per file or route: its latest document. A sound one takes the place of a failed one.
SELECT NULL::VARCHAR AS market, NULL::DATE AS settlement_date, arg_max(status, receipt_id) AS status
FROM documents
WHERE status <> 'withdrawn'
GROUP BY origin

-- The documents worth mending or withdrawing: each is its file's or route's latest, and has lost over
-- one row in a hundred. A stray row in a publisher's long file is nobody's to mend.
WITH latest AS (
    FROM documents
    WHERE status <> 'withdrawn' AND origin IN (
        SELECT origin FROM documents SEMI JOIN quarantine USING (document_id)
    )
    QUALIFY row_number() OVER (PARTITION BY origin ORDER BY receipt_id DESC) = 1
),

lost AS (SELECT document_id, count(*) AS lost_count FROM quarantine GROUP BY ALL)

SELECT document_id FROM latest JOIN lost USING (document_id) WHERE lost_count > row_count / 100

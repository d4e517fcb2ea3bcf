-- One row per period that has a stack, with the PAR it was priced under if it was priced.
WITH stacks AS (SELECT DISTINCT market, start_utc, settlement_date FROM in_months('stack_actions'))

SELECT stacks.*, par_mwh
FROM stacks
LEFT JOIN in_months('stack_summaries') USING (market, start_utc)

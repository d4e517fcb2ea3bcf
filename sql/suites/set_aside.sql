-- One row per period, with a row for each reason for which one of its figures was set aside.
SELECT DISTINCT market, start_utc, settlement_date, reason
FROM in_months('set_aside')
FULL JOIN in_months('periods') USING (market, start_utc, settlement_date)

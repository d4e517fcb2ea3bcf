-- Under each set of rules, how often does our price agree with the published one, and why not?
SELECT market, regime, is_match, reason, count(*) AS period_count,
    count(*) / sum(count(*)) OVER (PARTITION BY market, regime) AS share
FROM reconciliation
JOIN periods USING (market, start_utc)
GROUP BY market, regime, is_match, reason
ORDER BY market, regime, period_count DESC;

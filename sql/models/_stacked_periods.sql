-- One row per recomputed period of the given markets that has a stack: the generator model's inputs.
WITH marginal AS (FROM recomputed_prices WHERE method = 'marginal')

SELECT
    period.*,
    upward_mwh,
    downward_mwh,
    upward_price_per_mwh,
    downward_price_per_mwh,
    dearest_offer_per_mwh,
    dearest_bid_per_mwh,
    marginal.main_price_per_mwh AS marginal_price_per_mwh
FROM stack_summaries
JOIN periods AS period USING (market, start_utc)
JOIN regulation USING (market, start_utc)
JOIN marginal USING (market, start_utc)
WHERE market IN (SELECT unnest(?))
ORDER BY market, start_utc

-- How much energy did GB's operator buy and sell, by fuel?
SELECT
    if(acceptance_id IS NULL, 'adjustment actions', coalesce(fuel, 'unknown')) AS kind,
    round(sum(volume_mwh) FILTER (side = 'offer'), 1) AS offer_mwh,
    round(-sum(volume_mwh) FILTER (side = 'bid'), 1) AS bid_mwh
FROM stack_actions LEFT JOIN units USING (unit_id)
GROUP BY ALL
ORDER BY offer_mwh DESC NULLS LAST

-- One row per period from the given day: the net of all activations, if both workbooks are loaded.
WITH sides AS (
    SELECT
        *,
        if(direction = 'up', 1, -1) * list_sum([
            0, afrr_energy_mwh, mfrr_energy_mwh, netting_energy_mwh, schedule_energy_mwh, help_energy_mwh
        ]) AS energy_mwh
    FROM in_months('activations')
    WHERE settlement_date >= ?
)

SELECT
    market,
    start_utc,
    settlement_date,
    settlement_period,
    minutes,
    true AS has_own_party_imbalance,
    if(count(*) = 2, round(sum(energy_mwh), 8), NULL) AS party_imbalance_mwh
FROM sides
GROUP BY ALL

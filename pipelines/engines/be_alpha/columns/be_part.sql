imbalance_mw DOUBLE NOT NULL, -- Elia's mean system imbalance, with our sign: positive when short.
incremental_price_per_mwh DOUBLE, -- Marginal price of upward regulation.
decremental_price_per_mwh DOUBLE, -- Marginal price of downward regulation.
alpha_per_mwh DOUBLE, -- As published. It is added when the system is short, and else taken off.

imbalance_mw DOUBLE NOT NULL, -- Elia's mean system imbalance, with our sign: positive when short.
incremental_price_per_mwh DOUBLE, -- Marginal price of upward regulation, or under the new rule its main component.
decremental_price_per_mwh DOUBLE, -- The same, downward.
alpha_per_mwh DOUBLE, -- As published. It is added when the system is short, and else taken off.

direction VARCHAR NOT NULL, -- up or down.
afrr_energy_mwh DOUBLE, -- Automatic reserve activated.
afrr_cost DOUBLE, -- Its cost. Downward, what the operator was paid.
mfrr_energy_mwh DOUBLE, -- Manual and replacement reserve activated.
mfrr_cost DOUBLE, -- Its cost.
netting_energy_mwh DOUBLE, -- Imbalance netted with neighbours (IGCC).
netting_cost DOUBLE, -- Its cost.
schedule_energy_mwh DOUBLE, -- Schedule changes ordered by the operator.
schedule_cost DOUBLE, -- Their cost.
help_energy_mwh DOUBLE, -- International help.
help_cost DOUBLE, -- Its cost.
avoided_activation_price_per_mwh DOUBLE, -- Price that applies when nothing is activated.

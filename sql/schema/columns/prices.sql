short_price_per_mwh DOUBLE, -- What a short party pays (SBP, NIP).
long_price_per_mwh DOUBLE, -- What a long party is paid (SSP, PIP).
system_imbalance_mwh DOUBLE, -- Positive when the system is short. From Energinet, its demand for balancing energy, or from 4 March 2026 the mFRR that it activated.

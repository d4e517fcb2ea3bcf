unit_id VARCHAR, -- Balancing unit, or the adjustment action's number.
acceptance_id BIGINT, -- Acceptance. Null for an adjustment action.
pair_id INTEGER, -- Bid-offer pair.
volume_mwh DOUBLE NOT NULL, -- Accepted volume: offers positive, bids negative.
price_per_mwh DOUBLE, -- Original price.
is_so_flagged BOOLEAN, -- Taken for the system, not for energy.
is_cadl_flagged BOOLEAN, -- Shorter than the continuous acceptance duration limit.
is_stor BOOLEAN, -- From a short-term operating reserve provider.
scarcity_price_per_mwh DOUBLE, -- Reserve scarcity price.
loss_multiplier DOUBLE, -- Transmission loss multiplier.
published_dmat_volume_mwh DOUBLE, -- Elexon's volume after de minimis. Never an input.
published_arbitrage_volume_mwh DOUBLE, -- Elexon's volume after arbitrage. Never an input.
published_niv_volume_mwh DOUBLE, -- Elexon's volume after NIV tagging. Never an input.
published_par_volume_mwh DOUBLE, -- Elexon's volume after PAR tagging. Never an input.
published_utc TIMESTAMP NOT NULL, -- When this side of the stack was published.
document_id BIGINT NOT NULL, -- The document that held it, as in `documents`.

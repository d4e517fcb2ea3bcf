-- One row per accepted GB bid or offer: the latest version of each side of each stack.
CREATE TABLE stack_actions (
    -- include period
    -- include action
    -- include stack
);

-- One row per action of `stack_actions` in a recomputed period: its volume left after each of our steps.
CREATE TABLE stack_steps (
    -- include period
    -- include action
    dmat_volume_mwh DOUBLE NOT NULL, -- After de minimis.
    arbitrage_volume_mwh DOUBLE NOT NULL, -- After arbitrage.
    niv_volume_mwh DOUBLE NOT NULL, -- After NIV tagging.
    par_volume_mwh DOUBLE NOT NULL, -- After PAR tagging.
    final_price_per_mwh DOUBLE, -- Price after scarcity pricing and repricing.
    is_repriced BOOLEAN NOT NULL, -- Took the replacement price.
);

-- One row per recomputed GB period: the inputs and totals of its calculation.
CREATE TABLE stack_summaries (
    -- include period
    par_mwh DOUBLE NOT NULL, -- Price average reference volume in force.
    rpar_mwh DOUBLE NOT NULL, -- Replacement price average reference volume in force.
    dmat_mwh DOUBLE NOT NULL, -- De minimis threshold in force.
    market_price_per_mwh DOUBLE, -- The market price that Elexon used if it says, or else the index.
    is_market_price_unknown BOOLEAN, -- It is null because none is loaded, not because nothing traded.
    buy_adjuster_per_mwh DOUBLE, -- Added when the system is short. Null if not loaded, and then taken as 0.
    sell_adjuster_per_mwh DOUBLE, -- Added when it is long. Null if not loaded, and then taken as 0.
    offer_mwh DOUBLE NOT NULL, -- All accepted offers.
    bid_mwh DOUBLE NOT NULL, -- All accepted bids.
    flagged_mwh DOUBLE NOT NULL, -- SO- or CADL-flagged volume.
    de_minimis_mwh DOUBLE NOT NULL, -- Volume dropped as de minimis.
    arbitrage_mwh DOUBLE NOT NULL, -- Volume cancelled as arbitrage, both sides together.
    repriced_mwh DOUBLE NOT NULL, -- Volume that took the replacement price.
    replacement_price_per_mwh DOUBLE, -- That price, where it was used.
    dearest_offer_per_mwh DOUBLE, -- Highest unflagged offer.
    dearest_bid_per_mwh DOUBLE, -- Lowest unflagged bid.
    setting_unit_id VARCHAR, -- Unit with most volume in the price. Null where a default applied.
    is_set_by_adjustment BOOLEAN NOT NULL, -- That was an adjustment action.
);

-- The actions of stacks that a later publication replaced.
CREATE TABLE superseded_stack_actions (
    -- include period
    -- include action
    -- include stack
);

-- One row per market and month with stacks: a typical generator's floor prices and revenues.
CREATE TABLE generator_metrics (
    -- include month
    -- include generator
);

-- The same, per market and regime.
CREATE TABLE regime_generator_metrics (
    market VARCHAR NOT NULL, -- Market code, as in `markets`.
    regime VARCHAR NOT NULL, -- As in `regimes`.
    -- include generator
);

-- One row per GB balancing unit that any list has named. Join it to a stack by `unit_id`.
CREATE TABLE units (
    unit_id VARCHAR NOT NULL, -- Elexon's code.
    name VARCHAR, -- Its name, from the API's list.
    lead_party VARCHAR, -- The party that is responsible for it now.
    fuel VARCHAR, -- The API's fuel, or where that is null or OTHER, the fuel-type sheet's. Null if neither knows.
);

-- One row per different thing that a list has said of a unit.
CREATE TABLE unit_versions (
    list VARCHAR NOT NULL, -- api or fuel_sheet.
    unit_id VARCHAR, -- Elexon's code, if the list gives it.
    grid_id VARCHAR, -- The system operator's code, which links a row that lacks Elexon's.
    name VARCHAR, -- Its name.
    lead_party VARCHAR, -- Its lead party.
    fuel VARCHAR, -- Its fuel.
    last_published_utc TIMESTAMP NOT NULL, -- When this was last said.
    document_id BIGINT NOT NULL, -- The document that said it, as in `documents`.
);

-- One row per market and settlement period: the best published version.
CREATE TABLE periods (
    -- include period
    -- include priced
    -- include prices
    reference_price_per_mwh DOUBLE, -- Exchange price, aligned to the period and converted.
    spread_per_mwh DOUBLE, -- Short less long price.
    short_penalty_per_mwh DOUBLE, -- Short less exchange price.
    long_penalty_per_mwh DOUBLE, -- Exchange less long price.
    local_hour INTEGER NOT NULL, -- Hour on the local clock, 0 to 23.
    regime VARCHAR NOT NULL, -- Pricing rules in force, as in `regimes`.
    units_per_eur DOUBLE, -- The day's ECB rate for the row's currency.
    source VARCHAR NOT NULL, -- Who published the prices.
    run VARCHAR NOT NULL, -- Their settlement run.
    reference_source VARCHAR, -- Who published the exchange price.
    system_direction VARCHAR, -- The side that the price rule used: short, long or balanced.
    direction_basis VARCHAR, -- How that is known: published, volume (its sign) or prices (where the rule implies it).
    party_imbalance_mwh DOUBLE, -- What all the parties together were short by. It is the system imbalance, except in Hungary from 2022.
);

-- One row per market and exchange interval, in the length and currency published.
CREATE TABLE reference_prices (
    -- include period
    -- include priced
    price_per_mwh DOUBLE, -- Day-ahead price, or GB's market index. Null when nothing traded.
    source VARCHAR NOT NULL, -- Who published it.
);

-- One row per market, period and pricing method.
CREATE TABLE recomputed_prices (
    -- include period
    method VARCHAR NOT NULL, -- in_force (last_known in a month of `rule_breaks`), average, marginal, and for GB par_50 and par_500. In GB all keep the scheme in force. Hungary's average and marginal have no band and no day-ahead bound. Belgium's marginal is its price without alpha. France's keep k. Denmark has mfrr_only, Germany module_1_only, and Poland balancing_only.
    -- include prices
    main_price_per_mwh DOUBLE, -- The price on the system's side, before any band. Null if it rests on an exchange price that is not loaded.
);

-- One row per recomputed period: our price beside the published one.
CREATE TABLE reconciliation (
    -- include period
    published_price_per_mwh DOUBLE, -- Published price on the system's side.
    recomputed_price_per_mwh DOUBLE, -- Ours, under the rules in force.
    is_match BOOLEAN NOT NULL, -- Both the short and the long price agree.
    reason VARCHAR NOT NULL, -- The tolerance that a match needed, or the cause of a miss.
    niv_gap_mwh DOUBLE, -- GB: distance from the published net imbalance volume.
    step_gap_mwh DOUBLE, -- GB: greatest distance from any published step volume.
);

-- One row per market, month, regime and sign that the published prices no longer follow its rules.
CREATE TABLE rule_breaks (
    -- include month
    regime VARCHAR NOT NULL, -- The rules that we know, as in `regimes`.
    cause VARCHAR NOT NULL, -- two_prices or one_price (against the regime's scheme), or reconciliation.
    first_date DATE NOT NULL, -- First day of the month that does not fit.
    period_count INTEGER NOT NULL, -- Periods tested.
    misfit_count INTEGER NOT NULL, -- Periods that do not fit.
);

-- One row per market and period: the energy that the operator bought and sold to balance.
CREATE TABLE regulation (
    -- include period
    upward_mwh DOUBLE, -- Energy bought. In GB, unflagged offers.
    downward_mwh DOUBLE, -- Energy sold. In GB, unflagged bids.
    upward_price_per_mwh DOUBLE, -- Its mean price, in the period's currency.
    downward_price_per_mwh DOUBLE, -- Its mean price.
);

-- One row per market and local day of each month with data: how much of the day is loaded.
CREATE TABLE coverage (
    market VARCHAR NOT NULL, -- Market code, as in `markets`.
    settlement_date DATE NOT NULL, -- Local date.
    day_minutes INTEGER NOT NULL, -- Length of the day: 1380, 1440 or 1500.
    priced_minutes INTEGER NOT NULL, -- Minutes with both imbalance prices.
    reference_minutes INTEGER NOT NULL, -- Minutes of loaded periods with an exchange price.
    imbalance_minutes INTEGER NOT NULL, -- Minutes with a system imbalance.
    recomputed_minutes INTEGER NOT NULL, -- Minutes with a price recomputed under the rules in force.
    provisional_minutes INTEGER, -- Priced minutes from an indicative or preliminary run.
);

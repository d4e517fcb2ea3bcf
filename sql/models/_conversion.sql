-- Converting a price at the rates in `_rates`. The macros are temporary, and so not in the published file.
CREATE OR REPLACE TEMP MACRO day_rate(of_currency, on_day) AS (
    SELECT r.units_per_eur FROM _rates AS r WHERE r.currency = of_currency AND r.day = on_day
);

-- Null when a rate is needed and there is none.
CREATE OR REPLACE TEMP MACRO converted(price, from_currency, to_currency, on_day) AS
    if(
        from_currency = to_currency,
        price,
        round(price / day_rate(from_currency, on_day) * day_rate(to_currency, on_day), 8)
    );

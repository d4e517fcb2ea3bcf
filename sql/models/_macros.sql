-- What the models share. All of it is temporary, so the published file needs none of it.

-- A table's rows in the market-months being rebuilt. The date range lets DuckDB skip the rest unread.
CREATE OR REPLACE TEMP MACRO is_stale(row_market, day) AS
    day BETWEEN getvariable('first_day') AND getvariable('last_day')
    AND (row_market, date_trunc('month', day)::DATE) IN (SELECT (s.market, s.month) FROM _stale AS s);

CREATE OR REPLACE TEMP MACRO stale(name) AS TABLE
    SELECT * FROM query_table(name) AS t WHERE is_stale(t.market, t.settlement_date);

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

-- The retractions of the months being built.
FROM in_months('retractions')

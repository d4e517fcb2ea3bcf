-- Adds `_incoming` to the versions, and makes `units` again. A unit that has left the lists stays,
-- since old stacks still name it.
CREATE OR REPLACE TEMP TABLE _versions AS
SELECT
    list, unit_id, grid_id, name, lead_party, fuel,
    max(published_utc) AS last_published_utc,
    arg_max(said.document_id, (published_utc, said.document_id)) AS document_id
FROM (
    SELECT *, last_published_utc AS published_utc FROM unit_versions UNION ALL BY NAME FROM _incoming
) AS said
WHERE coalesce(unit_id, grid_id) IS NOT NULL
GROUP BY ALL;

DELETE FROM unit_versions;
INSERT INTO unit_versions BY NAME FROM _versions ORDER BY ALL;

DELETE FROM units;
INSERT INTO units BY NAME
WITH codes AS (
    SELECT grid_id, min(unit_id) AS linked_id
    FROM unit_versions
    GROUP BY ALL
    HAVING count(DISTINCT unit_id) = 1
),

said AS (
    SELECT
        coalesce(unit_id, linked_id) AS unit_id,
        list, name, lead_party, fuel,
        (last_published_utc, document_id) AS standing
    FROM unit_versions LEFT JOIN codes USING (grid_id)
),

latest_fuels AS (
    FROM said
    WHERE fuel IS NOT NULL
    QUALIFY rank() OVER (PARTITION BY unit_id, list ORDER BY standing DESC) = 1
),

fuels AS (
    -- A list that gives a unit two fuels at once does not know it.
    SELECT unit_id, list, min(fuel) AS fuel FROM latest_fuels GROUP BY ALL HAVING count(DISTINCT fuel) = 1
),

best_fuels AS (
    SELECT unit_id, arg_max(fuel, (fuel <> 'OTHER', list = 'api')) AS fuel FROM fuels GROUP BY ALL
),

names AS (
    SELECT
        unit_id,
        arg_max(name, (standing, name)) AS name,
        arg_max(lead_party, (standing, lead_party)) AS lead_party
    FROM said
    WHERE unit_id IS NOT NULL
    GROUP BY ALL
)

FROM names LEFT JOIN best_fuels USING (unit_id) ORDER BY unit_id;

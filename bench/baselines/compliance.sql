-- Each item's seconds outside and unknown. It is told the step and the limits, and knows only stays.
WITH held AS (
    SELECT place, time, value, lead(time) OVER (PARTITION BY place ORDER BY time) AS next
    FROM readings
), notable AS (
    SELECT place, time, next, value NOT BETWEEN 2 AND 8 AS is_outside,
        CASE WHEN next <= time + INTERVAL 3 MINUTE THEN next ELSE time + INTERVAL 1 MINUTE END AS till
    FROM held
    WHERE value NOT BETWEEN 2 AND 8 OR next > time + INTERVAL 3 MINUTE
), stretches AS (
    SELECT place, time AS since, till, true AS is_outside FROM notable WHERE is_outside
    UNION ALL
    SELECT place, till, next, false FROM notable WHERE next > till
), met AS (
    SELECT item, is_outside, date_diff('second', greatest(since, start), least(till, "end")) AS seconds
    FROM stays LEFT JOIN stretches ON place = location AND since < "end" AND till > start
)
SELECT item,
    coalesce(sum(seconds) FILTER (is_outside), 0) AS seconds_outside,
    coalesce(sum(seconds) FILTER (NOT is_outside), 0) AS seconds_unknown
FROM met
GROUP BY item
ORDER BY item

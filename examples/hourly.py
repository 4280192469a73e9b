"""Prints a domain's hourly load in MW as CSV, as it was known at a moment.

Usage: hourly.py SURVEY MOMENT [DOMAIN], with a postgresql:// URL in STREAMSURVEY_POSTGRES
"""
import csv
import os
import sys

import psycopg

# An hour's MWh is its average MW. An incomplete hour has only a part of its energy, so it is left empty.
QUERY = """
    with known as (
        select * from streamsurvey.periods_as_of(%s::timestamptz)
        where survey = %s and domain = %s and period = '1h' and complete)
    select start, mwh, lower_mwh, upper_mwh, response_rate
    from generate_series((select min(start) from known), (select max(start) from known), '1 hour') as start
    left join known using (start)
    order by start"""

survey, moment, domain = (sys.argv[1:] + ["all"])[:3]
with psycopg.connect(os.environ["STREAMSURVEY_POSTGRES"]) as database:
    database.execute("set time zone 'UTC'")
    hours = database.execute(QUERY, [moment, survey, domain]).fetchall()
if not hours:
    sys.exit("No whole hour was known then. Check the names, and that the survey's periods include 1h.")
csv.writer(sys.stdout, lineterminator="\n").writerows([("time", "mw", "lower_mw", "upper_mw", "response_rate"), *hours])

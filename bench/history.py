"""Measures the history routes on a year of slots with 20 domains, beside a plain read of the topic by kcat.

    python3 bench/history.py STREAMSURVEY HOST:PORT

It needs Linux, kcat and a real broker, since the embedded one keeps only 5 MiB. It leaves its topics there.
"""
import contextlib
import datetime
import json
import os
import pathlib
import random
import re
import resource
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid

DOMAINS = ["all"] + [f"area={number}" for number in range(20)]
SLOTS = 365 * 48
SURVEY = "town"  # This name is placed in partition 0.


def records():
    """Each slot is published, and published again with the next one, as when late readings revise it."""
    noise = random.Random(1).random
    for step in range(SLOTS + 1):
        for slot in range(max(0, step - 1), min(step + 1, SLOTS)):
            start = datetime.datetime(2013, 1, 1) + datetime.timedelta(minutes=30 * slot)
            for domain in DOMAINS:
                row = dict(
                    schemaVersion=1, survey=SURVEY, domain=domain, time=f"{start.isoformat()}Z", revision=step,
                    intervalSeconds=1800, wave=1, mean=noise(), standardError=noise(), responseRate=1,
                    confidence=0.95, lower=noise(), upper=noise())
                yield f"{SURVEY}/{domain}/{row['time']}|{json.dumps(row, separators=(',', ':'))}\n"


def usage(process):
    """CPU seconds so far, and the peak of resident memory in MiB."""
    fields = pathlib.Path(f"/proc/{process.pid}/stat").read_text().split()
    peak = re.search(r"VmHWM:\s+(\d+)", pathlib.Path(f"/proc/{process.pid}/status").read_text())[1]
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK"), int(peak) / 1024


def measure(process, url, query, expected_rows):
    cpu_before, _ = usage(process)
    began = time.monotonic()
    rows = 0
    with urllib.request.urlopen(f"{url}/api/surveys/{SURVEY}/slots?format=csv&{query}") as answer:
        header = next(answer).decode().rstrip().split(",")
        for line in answer:
            row = dict(zip(header, line.decode().split(",")))
            since = datetime.datetime.fromisoformat(row["time"][:-1]) - datetime.datetime(2013, 1, 1)
            assert int(row["revision"]) == since.total_seconds() // 1800 + 1, row
            rows += 1
    assert rows == expected_rows, rows
    cpu, peak = usage(process)
    print(f"{query}: {rows:,} rows, {cpu - cpu_before:.2f} s CPU, {time.monotonic() - began:.1f} s, {peak:.0f} MiB")


def ready_url(log):
    while True:
        time.sleep(0.5)
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+", log.read_text())[0]
            urllib.request.urlopen(f"{url}/readyz").close()
            return url
        except (TypeError, OSError):
            continue


@contextlib.contextmanager
def running(tool, bootstrap, folder, **keys):
    """Runs a survey of ten meters with these keys. Gives its process, its address and its topics' prefix."""
    prefix = f"history-{uuid.uuid4().hex[:8]}"
    (folder / "sample.csv").write_text("meter,pi\n" + "".join(f"m{number},0.1\n" for number in range(10)))
    (folder / "survey.json").write_text(json.dumps(dict(keys, name=SURVEY, populationSize=100, sample="sample.csv")))
    command = [
        tool, "run", folder / "survey.json", "--bootstrap", bootstrap, "--prefix", prefix,
        "--urls", "http://127.0.0.1:0"]
    with open(folder / "log", "w") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log)
    try:
        yield process, ready_url(folder / "log"), prefix
    finally:
        process.terminate()
        process.wait()


def store_year(bootstrap, prefix):
    """Returns the kcat command for that partition."""
    kcat = ["kcat", "-b", bootstrap, "-t", f"{prefix}.slots", "-p", "0"]
    subprocess.run([*kcat, "-P", "-K|", "-z", "zstd"], input="".join(records()), text=True, check=True)
    return kcat


def main(tool, bootstrap, folder):
    with running(tool, bootstrap, folder) as (process, url, prefix):
        kcat = store_year(bootstrap, prefix)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run([*kcat, "-C", "-e", "-q"], stdout=subprocess.DEVNULL, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        print(f"kcat reads the topic in {sum(after[:2]) - sum(before[:2]):.2f} s CPU")
        print(f"before any request: {usage(process)[1]:.0f} MiB")
        measure(process, url, "from=2013-03-04&to=2013-03-11", 7 * 48)
        measure(process, url, "from=2013-09-02&to=2013-09-09", 7 * 48)
        measure(process, url, "domain=all", SLOTS)
        measure(process, url, "domain=*", SLOTS * len(DOMAINS))
        measure(process, url, "domain=*", SLOTS * len(DOMAINS))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(sys.argv[1], sys.argv[2], pathlib.Path(temporary))

"""Sends bursts of history and covariance requests, and counts how they end. A client gives up after 30 s of silence.

    python3 bench/overload.py STREAMSURVEY HOST:PORT

It needs what history.py does. The process's heap is limited to 384 MiB, as in a container of 512 MiB.
"""
import collections
import concurrent.futures
import datetime
import os
import pathlib
import random
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.parse
import urllib.request

from history import SURVEY, running, store_year, usage

WINDOW_SLOTS = 3000


def fetch(url):
    """How a request ended, and after how many seconds."""
    began = time.monotonic()
    try:
        with urllib.request.urlopen(url, timeout=30) as answer:
            while answer.read(1 << 20):
                pass
        outcome = "200"
    except urllib.error.HTTPError as refusal:
        outcome = f"{refusal.code} with Retry-After" if refusal.headers["Retry-After"] else str(refusal.code)
    except OSError as failure:
        outcome = type(failure).__name__
    return outcome, time.monotonic() - began


def burst(name, process, urls):
    cpu_before, _ = usage(process)
    seconds = collections.defaultdict(list)
    with concurrent.futures.ThreadPoolExecutor(len(urls)) as clients:
        for outcome, took in clients.map(fetch, urls):
            seconds[outcome].append(took)
    cpu, peak = usage(process)
    print(f"{name}: {cpu - cpu_before:.1f} s CPU, {peak:.0f} MiB")
    for outcome, times in sorted(seconds.items()):
        print(f"  {len(times)} x {outcome}: median {sorted(times)[len(times) // 2]:.1f} s, longest {max(times):.1f} s")


def stall(url):
    """A client that asks, and then reads nothing."""
    parts = urllib.parse.urlsplit(url)
    client = socket.create_connection((parts.hostname, parts.port))
    client.sendall(f"GET {parts.path}?{parts.query} HTTP/1.1\r\nHost: {parts.netloc}\r\n\r\n".encode())
    return client


def history(tool, bootstrap, folder):
    with running(tool, bootstrap, folder) as (process, url, prefix):
        store_year(bootstrap, prefix)
        slots = f"{url}/api/surveys/{SURVEY}/slots?format=csv"
        months = [f"{slots}&domain=*&from=2013-{month:02}-01&to=2013-{month + 1:02}-01" for month in range(1, 11)]
        burst("One month, which builds the index", process, months[:1])
        burst("200 months of every domain", process, months * 20)
        stalled = [stall(f"{slots}&domain=*") for _ in range(8)]
        time.sleep(10)
        burst("A month, 10 s after 8 clients stalled", process, months[:1])
        burst("The page's past, likewise", process, [f"{url}/past/{SURVEY}?day=2013-06-01"])
        for client in stalled:
            client.close()


def covariance(tool, bootstrap, folder):
    with running(tool, bootstrap, folder, window=f"{WINDOW_SLOTS // 2}h") as (process, url, prefix):
        noise = random.Random(1).random
        times = [datetime.datetime(2013, 1, 1) + datetime.timedelta(minutes=30 * slot) for slot in range(WINDOW_SLOTS)]
        rows = [f"m{meter},{start.isoformat()}Z,{noise():.3f}\n" for start in times for meter in range(10)]
        (folder / "readings.csv").write_text("meter,time,value\n" + "".join(rows))
        send = [tool, "send", folder, folder / "readings.csv", "--bootstrap", bootstrap, "--prefix", prefix]
        subprocess.run(send, check=True, capture_output=True)
        last = f"{(times[-1] + datetime.timedelta(minutes=30)).isoformat()}Z".encode()
        band = f"{url}/api/surveys/{SURVEY}/band"
        while fetch(band)[0] != "200" or last not in urllib.request.urlopen(band).read():
            time.sleep(1)
        burst("16 covariances of 3,000 slots", process, [f"{url}/api/surveys/{SURVEY}/covariance"] * 16)


if __name__ == "__main__":
    os.environ["DOTNET_GCHeapHardLimit"] = hex(384 << 20)
    for trial in history, covariance:
        with tempfile.TemporaryDirectory() as temporary:
            trial(sys.argv[1], sys.argv[2], pathlib.Path(temporary))

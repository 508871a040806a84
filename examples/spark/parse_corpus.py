"""Parse a corpus on Apache Spark with an executable from `tfs build`, and write a line of JSON for each sentence.

    spark-submit parse_corpus.py ./erg sentences.txt parses -- --best 1 --timeout 10

A row is what `parse --json` prints, with the number of the sentence's line as "id". A sentence that runs into a limit
has an "error". If a parser dies its task fails, and Spark keeps only the output of the attempt that succeeds.
"""

import argparse
import json
import os
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path

from pyspark import SparkConf, SparkContext, SparkFiles

# With 3, some sentence has run into a limit, and all have their rows.
GOOD_EXIT_CODES = (0, 3)


def parse_partition(lines: Iterable[tuple[str, int]], executable: str, options: list[str]) -> Iterator[str]:
    """One process parses the whole partition, on the one core that Spark gives to a task."""
    command = [SparkFiles.get(executable), "parse", "--json", "--jobs", "1", *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as parser:
        assert parser.stdin and parser.stdout
        for sentence, index in lines:
            print(sentence, file=parser.stdin, flush=True)
            answer = parser.stdout.readline()
            if not answer.endswith("\n"):
                raise RuntimeError(f"{executable} has ended with {parser.wait()} at line {index + 1}")
            yield json.dumps({"id": index + 1, **json.loads(answer)}, ensure_ascii=False)
    if parser.returncode not in GOOD_EXIT_CODES:
        raise subprocess.CalledProcessError(parser.returncode, command)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--partitions", type=int, help="at least so many tasks [default: four for each core]")
    parser.add_argument("executable", type=Path, help="from `tfs build`, for the system that the workers run")
    parser.add_argument("corpus", help="text in UTF-8 with a sentence on each line, where all workers can read it")
    parser.add_argument("output", help="a folder that does not exist yet")
    parser.add_argument("options", nargs="*", help="options of `parse`, after --")
    arguments = parser.parse_args()
    if not (arguments.executable.is_file() and os.access(arguments.executable, os.X_OK)):
        parser.error(f"{arguments.executable} is no executable; make one with `tfs build GRAMMAR -o EXE`")
    name, options = arguments.executable.name, arguments.options

    with SparkContext(conf=SparkConf().setAppName(f"parse with {name}")) as spark:
        spark.addFile(str(arguments.executable.absolute()))
        corpus = spark.textFile(arguments.corpus, arguments.partitions or 4 * spark.defaultParallelism)
        rows = corpus.zipWithIndex().mapPartitions(lambda lines: parse_partition(lines, name, options))
        rows.saveAsTextFile(arguments.output)


if __name__ == "__main__":
    main()

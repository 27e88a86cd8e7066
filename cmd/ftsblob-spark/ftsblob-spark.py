"""Builds an index on Spark: `ftsblob plan`, and then a job for each stage of the plan.

    spark-submit [Spark's options] ftsblob-spark.py INPUT... -o OUTPUT [flags]

The flags are those of `ftsblob plan`, and --ftsblob. The same command resumes a run that
was stopped. The manual's page is docs/spark.md.
"""

import argparse
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from py4j.protocol import Py4JJavaError
from pyspark import (
    Accumulator,
    AccumulatorParam,
    SparkConf,
    SparkContext,
    SparkFiles,
    TaskContext,
)

# These print a page of stack for each failed attempt, which Spark's UI has too.
STACK_LOGGERS = [
    "org.apache.spark.scheduler.TaskSetManager",
    "org.apache.spark.executor.Executor",
]

# Spark hands the driver a task's exception only as text, in the midst of its own.
MESSAGE = re.compile(r'TaskFailed: (".*")$', re.MULTILINE)


class TaskFailed(Exception):
    """Its text is a JSON string, and so one line, whatever the message holds."""


class Lines(AccumulatorParam[list[str]]):
    def zero(self, value: list[str]) -> list[str]:
        return []

    def addInPlace(self, value1: list[str], value2: list[str]) -> list[str]:
        value1.extend(value2)
        return value1


def run(command: list[str]) -> subprocess.CompletedProcess[str]:
    """Runs a command that does not outlive this process, which Spark ends by SIGKILL."""
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=pipe,
        stderr=pipe,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,  # Spark's SIGHUP would end it before it has cleaned up
    ) as child:
        # If we die, the guard's input ends without a line, and it sends SIGTERM.
        script = ["sh", "-c", f"read -r line || kill {child.pid}"]
        with subprocess.Popen(script, stdin=pipe, start_new_session=True) as guard:
            output, errors = child.communicate()
            guard.communicate(b"done\n")
    if child.returncode < 0:
        errors += f"ftsblob was ended by signal {-child.returncode}\n"
    return subprocess.CompletedProcess(command, child.returncode, output, errors)


@dataclass
class Stage:
    """What the executors need to run the tasks of one stage."""

    binary: str  # its name among Spark's files
    plan: str
    number: int
    threads: int
    plan_has_scratch: bool
    warnings: Accumulator[list[str]]

    def run_task(self, task: int) -> None:
        folders = os.environ.get("SPARK_LOCAL_DIRS", tempfile.gettempdir()).split(",")
        command = [SparkFiles.get(self.binary), "task", self.plan]
        command += [str(self.number), str(task), "--quiet"]
        command += ["--threads", str(self.threads)]
        if not self.plan_has_scratch:
            command += ["--scratch", folders[task % len(folders)]]
        done = run(command)
        name = f"stage {self.number}, task {task}"
        if done.returncode != 0:
            raise TaskFailed(json.dumps(f"{name} failed:\n{done.stderr.rstrip()}"))
        lines = done.stderr.splitlines()
        context = TaskContext.get()
        if context and context.attemptNumber() > 0:
            lines.append(f"{name} took {context.attemptNumber() + 1} attempts")
        self.warnings.add(lines)


def ship_binary(spark: SparkContext, given: str | None) -> str:
    """Returns the binary's name among Spark's files, whose copies are all executable."""
    if given is None and os.path.isfile(SparkFiles.get("ftsblob")):
        return "ftsblob"  # it came by spark-submit --files
    beside = Path(__file__).with_name("ftsblob")
    path = given or (str(beside) if beside.is_file() else shutil.which("ftsblob"))
    if path is None:
        sys.exit("ftsblob is neither beside this program nor on PATH; give --ftsblob")
    if not os.path.isfile(path):
        sys.exit(f"--ftsblob {path!r} is not a file")
    spark.addFile(Path(path).absolute().as_uri())
    return Path(path).name


def threads_for(spark: SparkContext, tasks: int) -> int:
    """A task has spark.task.cpus, and more where its stage leaves cores without a task."""
    reserved = math.ceil(float(spark.getConf().get("spark.task.cpus", "1")))
    executors = spark._jsc.sc().statusStore().executorList(True)
    cores = [int(executors.apply(i).totalCores()) for i in range(executors.size())]
    cores = [n for n in cores if n > 0]  # a cluster's driver has none
    if not cores:
        return reserved
    # Spark deals a stage's tasks to the executors in turn.
    neighbours = math.ceil(tasks / len(cores))
    return max(reserved, min(cores) // neighbours)


def run_stage(spark: SparkContext, stage: Stage, tasks: int) -> None:
    try:
        spark.parallelize(range(tasks), tasks).foreach(stage.run_task)
    except Py4JJavaError as error:
        cause = str(error.java_exception.getMessage())
        own = MESSAGE.search(cause)
        sys.exit(json.loads(own[1]) if own else cause.partition("\n\tat ")[0])
    finally:
        for line in dict.fromkeys(stage.warnings.value):
            print(line, file=sys.stderr)


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def start_spark(flags: argparse.Namespace) -> SparkContext:
    conf = SparkConf()
    if flags.threads:
        conf.set("spark.task.cpus", str(flags.threads))
    if not flags.verbose:
        conf.setIfMissing("spark.log.level", "WARN")
    spark = SparkContext(conf=conf)
    if not flags.verbose:
        jvm: Any = spark._jvm
        log4j = jvm.org.apache.logging.log4j
        for logger in STACK_LOGGERS:
            log4j.core.config.Configurator.setLevel(logger, log4j.Level.OFF)
    return spark


def read_arguments() -> tuple[argparse.Namespace, list[str]]:
    """Returns the flags that matter here, and the arguments for `ftsblob plan`."""
    own = argparse.ArgumentParser(
        usage=argparse.SUPPRESS,
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    own.add_argument("--ftsblob", metavar="FILE", help="the binary to ship")
    flags, arguments = own.parse_known_args()
    shared = argparse.ArgumentParser(
        usage=argparse.SUPPRESS, add_help=False, allow_abbrev=False
    )
    shared.add_argument("--threads", type=int)
    shared.add_argument("--scratch")
    shared.add_argument("--json", action="store_true")
    shared.add_argument("-q", "--quiet", action="store_true")
    shared.add_argument("-v", "--verbose", action="store_true")
    shared.parse_known_args(arguments, flags)
    return flags, arguments


def main() -> None:
    flags, arguments = read_arguments()
    # Spark starts before the planning, since YARN waits only so long for it.
    with start_spark(flags) as spark:
        binary = ship_binary(spark, flags.ftsblob)
        planned = run([SparkFiles.get(binary), "plan", "--json", *arguments])
        sys.stderr.write(planned.stderr)
        if planned.returncode != 0:
            sys.exit(max(planned.returncode, 1))
        summary = json.loads(planned.stdout)
        plan, stages = summary["plan"], summary["stages"]
        for number, tasks in enumerate(stages):
            threads = flags.threads or threads_for(spark, tasks)
            title = f"stage {number} of {plan}: "
            title += f"{count(tasks, 'task')} of {count(threads, 'thread')}"
            if not flags.quiet and not flags.json:
                print(title, file=sys.stderr)
            spark.setJobDescription(title)
            warnings = spark.accumulator(list[str](), Lines())
            stage = Stage(binary, plan, number, threads, bool(flags.scratch), warnings)
            run_stage(spark, stage, tasks)
    if flags.json:
        sys.stdout.write(planned.stdout)


if __name__ == "__main__":
    main()

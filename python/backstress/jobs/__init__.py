"""Durability jobs: one file that takes a part and its duty cycle to lives, factors and a report."""

from backstress.jobs._faults import JobError
from backstress.jobs._result import JobMap
from backstress.jobs._run import checked, completed, run_job
from backstress.jobs._summary import outline, summary

__all__ = ["JobError", "JobMap", "checked", "completed", "outline", "run_job", "summary"]

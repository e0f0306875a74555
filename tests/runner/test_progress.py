import logging

from snakemake_interface_logger_plugins.common import LogEvent

from serial_inventory.runner.progress import Progress


def test_a_failed_job_shows_the_schedulers_reason_and_only_logs_that_say_something(tmp_path, capsys):
    empty = tmp_path / "step.log"
    empty.touch()
    written = tmp_path / "slurm.log"
    written.write_text("cancelled")
    job = {"rule_name": "compute", "rule_msg": "status is TIMEOUT\n", "log": [empty], "aux_logs": [written]}
    Progress().emit(logging.makeLogRecord({"event": LogEvent.JOB_ERROR, **job}))
    assert capsys.readouterr().err == f"The step compute failed.\nstatus is TIMEOUT\nIts log is {written}\n"

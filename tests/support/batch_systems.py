"""A single-node SLURM on loopback, or stand-ins for its commands. Each yields its environment."""

import getpass
import os
import platform
import socket
import subprocess
import sys
from contextlib import contextmanager

from processes import wait_until

SBATCH = """\
import os, shutil, subprocess, sys, tempfile
script = shutil.copy(sys.argv[-1], tempfile.mkdtemp(dir=os.path.dirname(sys.argv[0])))
if "#SBATCH -p" in open(script).read():
    sys.exit("sbatch: error: invalid partition specified")
quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
job = subprocess.Popen(["bash", script], start_new_session=True, **quiet)
with open(os.path.join(os.path.dirname(sys.argv[0]), "jobs"), "a") as jobs:
    print(job.pid, file=jobs)
print("Submitted batch job", job.pid)
"""
SQUEUE = """\
import contextlib, os, psutil, sys
for job in map(int, open(os.path.join(os.path.dirname(sys.argv[0]), "jobs"))):
    with contextlib.suppress(psutil.NoSuchProcess):
        if psutil.Process(job).status() != psutil.STATUS_ZOMBIE:
            print(job, "RUNNING")
"""
SCANCEL = "import os, signal, sys\nos.killpg(int(sys.argv[-1]), signal.SIGKILL)\n"
SLURM_CONF = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}
SlurmdSpoolDir={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0,requeue_delay=1
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=all Nodes=ALL Default=YES State=UP
"""


@contextmanager
def stand_in(processes):
    folder = processes.folder / "commands"
    folder.mkdir()
    for name, program in {"sbatch": SBATCH, "squeue": SQUEUE, "scancel": SCANCEL}.items():
        (folder / name).write_text(f"#!{sys.executable}\n{program}")
        (folder / name).chmod(0o755)
    yield {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def slurm(processes):
    folder = processes.folder / "slurm"
    folder.mkdir()
    (folder / "munge.key").write_bytes(os.urandom(64))
    (folder / "munge.key").chmod(0o600)
    files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
    processes.start("munged", "-F", "--force", f"--socket={folder}/munge.socket", *files)
    wait_until((folder / "munge.socket").exists)
    host, ports = platform.node().partition(".")[0], [free_port(), free_port()]
    settings = SLURM_CONF.format(host=host, ports=ports, user=getpass.getuser(), folder=folder)
    (folder / "slurm.conf").write_text(settings)
    env = {"SLURM_CONF": str(folder / "slurm.conf")}

    def ask(*command):
        return subprocess.run(command, env=os.environ | env, capture_output=True, text=True).stdout

    processes.start("slurmctld", "-D", env=env)
    processes.start("slurmd", "-D", env=env)
    wait_until(lambda: ask("sinfo", "--noheader", "--format=%T") == "idle\n", seconds=40)
    try:
        yield env
    finally:
        ask("scancel", "--me")
        wait_until(lambda: not ask("squeue", "--noheader"))

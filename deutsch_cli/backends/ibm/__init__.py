"""IBM Quantum: jobs that are paid for, and so are never lost and never sent twice.

client   the calls to qiskit-ibm-runtime, each bounded in time, with errors in plain words
limits   what IBM would reject, and how a batch is split into jobs
store    what is kept on disk
jobs     sending, finding again, waiting
"""

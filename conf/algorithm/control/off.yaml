_target_: lnsexp.algorithms.progress.control.Off

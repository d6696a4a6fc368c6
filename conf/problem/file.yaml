_target_: lnsexp.problems.file.File
maximize: false

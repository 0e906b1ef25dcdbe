"""The file inbox: every file that comes in, with its original and its report."""

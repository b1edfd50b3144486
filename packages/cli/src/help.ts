export const HELP = String.raw`Usage: gmain lines [OPTION]... [FILE|FIFO|-]... [--exec COMMAND]...

Reads all its inputs at once and writes whole lines, as UTF-8 with LF.
Regular files come out in the order given. No input, or -, means standard input.

Input
  -x, --exec COMMAND      read the output of a shell command; may be repeated
  -e, --encoding NAME     any name from 'iconv -l'
                          (default: by byte-order mark, else UTF-8)
  -t, --terminator TEXT   what ends an input line (default: LF, CRLF or CR);
                          takes \n \r \t \0 \\ \xHH \uHHHH
  -z, --zero-terminated   the same as --terminator '\0'
      --max-line BYTES    the longest line, such as 4096, 64K or 1G (default: 64M)
      --on-error MODE     for a line with a bad byte, or one that is too long:
                            fail     stop reading that input (default)
                            replace  write U+FFFD for the byte; cut the line short
                            skip     leave the line out
      --idle-timeout TIME stop after so long without input: seconds, or 500ms, 2m

Output
      --to-encoding NAME  write this encoding instead of UTF-8
  -n, --number            start each line with its number
  -l, --label             start each line with the name of its input
                          (coloured on a terminal, unless NO_COLOR is set)
      --timestamps        start each line with the time at which it was read
      --json              write {"input":...,"line":...,"text":...} for each line
  -c, --count             write only the total number of lines

  -h, --help              show this help
      --version           show the version

Examples
  gmain lines --encoding Shift_JIS old.csv > new.csv
  gmain lines --label --exec 'make -C client' --exec 'make -C server'
  find . -print0 | gmain lines -z --json
  gmain lines --timestamps --idle-timeout 30 events.fifo

Exit status: 0 for success, 1 if an input, a command or a write failed, 2 for wrong usage.
`;

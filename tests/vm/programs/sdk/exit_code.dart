// Only the process's own exit code is cut to a byte.
import 'dart:io';

void main() {
  exitCode = 300;
  print(exitCode);
}

/** Results go to `out`. Notices and progress go to `err`, so that a result can be piped. */
export interface Terminal {
  out(text: string): void;
  err(text: string): void;
  isInteractive: boolean;
}

/** A file in `commands/` exports one of these as `command`. It throws an `InputError` for bad input. */
export interface Command {
  /** Printed for `--help`. */
  usage: string;
  /** Resolves to the exit code. */
  run(commandArguments: string[], terminal: Terminal): Promise<number>;
}

import { CORRECTION_FIELDS, type CorrectionForm, correctionFrom } from '../../billing/correction-form';
import { InputError } from '../../common/explanation';
import type { Command } from '../command';
import { DIRECTORY_HELP, findOneLedger } from '../ledger/find-ledgers';
import { submitCorrection } from '../ledger/submit-correction';
import { parseFlags } from '../parse-flags';

const FLAGS = [...CORRECTION_FIELDS.filter((field) => field !== 'action'), 'neighbourhood'];
const OPTIONS = Object.fromEntries(FLAGS.map((flag) => [flag, { type: 'string' } as const]));

export const command: Command = {
  usage: `Usage: battery-commons correct release|reject|meter [DIRECTORY] --home NAME --note TEXT [OPTIONS]

Adds a correction to the ledger. The home's statement shows it with the note, and nothing is rewritten.

  release   Credit all the export that is withheld from the home
  reject    Decide that it is never credited
  meter     Book the difference between the home's physical meter and the ledger

${DIRECTORY_HELP}

For meter:
  --from TIME, --to TIME                When the meter was read, such as 2026-06-01T18:00 in the site's zone. A date
                                        means the start of that day for --from, and its end for --to
  --import-from KWH, --import-to KWH    What its import register showed then
  --export-from KWH, --export-to KWH    Its export register. Without them the export stays as it is booked

  --neighbourhood NAME                  Which ledger, where there are several`,

  async run(args, terminal) {
    const { values, positionals } = parseFlags('correct', args, OPTIONS);
    const [action, ...directories] = positionals;
    const { neighbourhood, ...fields } = values;
    const form: CorrectionForm = { ...fields, action };
    const ledger = findOneLedger(directories, neighbourhood);
    // A typing mistake is told at once, not after the wait for Node-RED.
    correctionFrom(form, 'UTC', 0);
    const { isBooked, text } = await submitCorrection(ledger.folder, form, terminal);
    if (!isBooked) throw new InputError(text);
    terminal.out(`${text}\n`);
    return 0;
  },
};

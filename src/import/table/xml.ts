import { InputError } from '../../common/explanation';
import { LIMITS } from '../limits';
import { faultAt } from '../messages';

const DEEPEST = 100;

export type XmlAttributes = Record<string, string>;

/** Names come without their namespace prefix. `parents` holds the open elements, the innermost last. */
export interface XmlListener {
  open?(name: string, attributes: XmlAttributes, parents: readonly string[]): void;
  close?(name: string, text: string, parents: readonly string[]): void;
}

/** Streams, so memory does not grow with the document. Entities that a document defines are refused, never expanded. */
export function readXml(path: string, blocks: Iterable<string>, listener: XmlListener): void {
  // Loaded on first use, so that only a process that meets XML pays for it.
  const parser = (require('sax') as typeof import('sax')).parser(true);
  const parents: string[] = [];
  let text = '';
  const fault = (cause: string): InputError =>
    faultAt(path, parser.line + 1, undefined, `this is not valid XML (${cause}). Download the file again.`);
  parser.onerror = (error) => {
    throw fault(error.message.split('\n')[0] as string);
  };
  parser.onopentag = (tag) => {
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    listener.open?.(name, tag.attributes as XmlAttributes, parents);
    if (parents.push(name) > DEEPEST) throw fault(`it is nested deeper than the limit of ${DEEPEST}`);
    text = '';
  };
  parser.ontext = parser.oncdata = (more) => {
    text += more;
    if (text.length <= LIMITS.lineCharacters) return;
    throw new InputError(
      `${path} has a text over the limit of ${LIMITS.lineCharacters.toLocaleString('en-US')} characters.`,
    );
  };
  parser.onclosetag = () => {
    const name = parents.pop() as string;
    listener.close?.(name, text, parents);
    text = '';
  };
  for (const block of blocks) parser.write(block);
  parser.close();
}

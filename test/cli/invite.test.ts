import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { command } from '../../src/cli/commands/invite';
import { decodeJoinCode, encodeJoinCode } from '../../src/sharing/protocol/join-code';
import { runCommand, scratchDirectory } from '../support/command-line';

function brokerFiles(passwordText?: string, aclText?: string) {
  const directory = scratchDirectory();
  const [passwords, acl] = [join(directory, 'passwd'), join(directory, 'acl')];
  if (passwordText !== undefined) writeFileSync(passwords, passwordText, 'latin1');
  if (aclText !== undefined) writeFileSync(acl, aclText, 'latin1');
  const flags = ['--password-file', passwords, '--acl-file', acl, '--broker', '127.0.0.1'];
  return {
    directory,
    passwords,
    acl,
    invite: (...words) => runCommand(command, ...flags, ...words),
    texts: () => [passwords, acl].map((file) => readFileSync(file, 'latin1')),
  };
}

describe('invite', () => {
  test('prints only the code on standard output, and stores no password in clear', async () => {
    const { invite, texts, passwords } = brokerFiles();
    const { out, err } = await invite('Flat 2');
    const invitation = decodeJoinCode(out);
    expect(out).toMatch(/^bc1\.\S+\n$/);
    expect(invitation).toMatchObject({ url: 'mqtt://127.0.0.1', neighbourhoodId: 'commons', memberId: 'flat-2' });
    expect(err).toMatch(/password_file .*not encrypted.*Add "Flat 2" to the members/s);
    expect(texts().join() + err).not.toContain(invitation.password);
    expect(statSync(passwords).mode & 0o077).toBe(0);
  });

  test("leaves other people's lines and the files' permissions as they were", async () => {
    const before = ['lamp:$7$x\r\n', '# K\xfcche\r\nuser lamp\r\ntopic lamp/#\n'];
    const { invite, texts, acl, directory } = brokerFiles(before[0], before[1].trimEnd());
    chmodSync(acl, 0o640);
    for (const words of [['a'], ['b'], ['a', '--replace'], ['a', '--revoke'], ['b', '--revoke']])
      await invite(...words);
    expect([texts(), statSync(acl).mode & 0o777, readdirSync(directory)]).toEqual([before, 0o640, ['acl', 'passwd']]);
  });

  test('does not lock a home out by accident', async () => {
    const { invite, texts } = brokerFiles();
    await invite('Flat 2');
    const before = texts();
    await expect(invite('flat-2')).rejects.toThrow(/invited already.*--replace/);
    expect(texts()).toEqual(before);
  });

  test.each(['a/#', '+', 'x\nuser y\ntopic #', 'a:b', 'coordinator'])('the name %j gains nothing', async (name) => {
    const { invite, texts } = brokerFiles();
    await invite(name);
    const [passwords, acl] = texts();
    const rules = acl.split('\n').filter((line) => !/^(#|$)/.test(line));
    expect(passwords).toMatch(/^commons\.home\.[\w%-]+:\$7\$\S+\n$/);
    expect(rules.filter((line) => /^(user|topic (read|write)) [\w%./-]+$/.test(line))).toHaveLength(6);
    expect(rules).toHaveLength(6);
  });

  test('points out lines that open the topics to others', async () => {
    const { invite } = brokerFiles('', 'pattern readwrite #\nuser lamp\ntopic lamp/#\ntopic read +/v1/#\n');
    await invite('--coordinator');
    expect((await invite('a')).err).toMatch(/line 1, 4: lets others/);
  });

  test("lines added under a revoked home's block do not pass to the home above", async () => {
    const { invite, texts, acl } = brokerFiles();
    for (const name of ['a', 'b']) await invite(name);
    writeFileSync(acl, `${texts()[1]}topic extra/#\n`);
    await invite('b', '--revoke');
    expect(texts()[1]).toMatch(/user commons.home.b\ntopic extra\/#\n$/);
  });

  test.each([
    [[], /Name the home/],
    [['Flat', '2'], /quote a name/],
    [[' '], /1 to 200 characters/],
    [['a', '--revoke'], /no account commons.home.a/],
    [['a', '--broker', 'http://127.0.0.1'], /--broker must be/],
    [['a', '--broker', 'mqtts://127.0.0.1', '--ca', __filename], /holds no certificate/],
    [['a', '--ca', __filename], /needs a --broker that begins with mqtts/],
    [['a', '--acl-file', join(__dirname, 'missing/acl')], /folder does not exist/],
  ])('refuses %j and changes nothing', async (words, message) => {
    const { invite, directory } = brokerFiles();
    await expect(invite(...words)).rejects.toThrow(message);
    expect(readdirSync(directory)).toEqual([]);
  });

  test('keeps out of files that another invite is changing', async () => {
    const { invite, acl } = brokerFiles();
    writeFileSync(`${acl}.part`, '');
    await expect(invite('a')).rejects.toThrow(/Another invite/);
    expect(existsSync(`${acl}.part`)).toBe(true);
  });
});

describe('a join code', () => {
  const code = readFileSync(join(__dirname, '../fixtures/stored/money/join-code.txt'), 'utf8').trim();

  test('of version 1 opens, also after mail has wrapped and quoted it', () => {
    const invitation = decodeJoinCode(`"${code.replace(/.{40}/g, '$&\r\n> ')}".`);
    expect(invitation).toMatchObject({ neighbourhoodId: 'street', memberId: 'flat-2', password: 'sample' });
    expect(encodeJoinCode(invitation)).toBe(code);
  });

  test.each([
    [code.slice(0, -3), /incomplete/],
    [code.replace('ey', 'ez'), /mistyped/],
    [code.replace('bc1', 'bc2'), /newer release/],
    ['my password', /not a join code/],
    [encodeJoinCode({ ...decodeJoinCode(code), memberId: '#' }), /mistyped/],
  ])('that is unusable says why (%#)', (text, message) => {
    expect(() => decodeJoinCode(text)).toThrow(message);
  });
});

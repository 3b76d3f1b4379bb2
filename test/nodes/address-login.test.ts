import { expect, test } from 'vitest';
import { splitLogin, withLogin } from '../../nodes/shared/address-login';

test.each([
  ['mqtt://anna:secret@broker:1883', 'mqtt://broker:1883', 'anna:secret'],
  ['anna:secret@broker', 'broker', 'anna:secret'],
  ['wss://anna:p%40ss@broker/mqtt', 'wss://broker/mqtt', 'anna:p%40ss'],
  ['mqtt://anna@example.org:p@ss/w#rd?@broker', 'mqtt://broker', 'anna@example.org:p@ss/w#rd?'],
  ['mqtt://anna:se/cret@broker', 'mqtt://broker', 'anna:se/cret'],
  ['mqtt://anna:1234/5@broker', 'mqtt://broker', 'anna:1234/5'],
  ['https://:secret@[::1]:8123', 'https://[::1]:8123', ':secret'],
  ['mqtts://token@broker', 'mqtts://broker', 'token'],
])('%s gives up its login, and gets it back unchanged', (typed, address, login) => {
  expect(splitLogin(` ${typed} `)).toEqual({ address, login });
  expect(withLogin(address, login)).toBe(typed);
});

test.each(['', 'broker:1883', 'http://home:8123/map?user=a@b', 'ws://[::1]:80/a@b', '$(BROKER)'])(
  '"%s" has no login',
  (address) => expect(splitLogin(address)).toEqual({ address, login: '' }),
);

test('a stored login neither makes an address of a blank, nor joins one that has its own', () => {
  expect(withLogin('', 'a:b')).toBe('');
  expect(withLogin('mqtt://c:d@broker', 'a:b')).toBe('mqtt://c:d@broker');
});

import { html, nothing, type TemplateResult } from 'lit-html';
import { editorUrl, explain, Refusal, signIn } from './api';
import { refresh, type State, tell, update } from './store';

type Login = NonNullable<State['login']>;

const TEXTS = {
  look: { title: 'Sign in', reason: 'Use your Node-RED login.', next: '' },
  act: {
    title: 'Sign in to switch appliances',
    reason: 'You may look, but switching needs a Node-RED user with write permission.',
    next: 'Press “Run now” again.',
  },
  correct: {
    title: 'Sign in to correct the ledger',
    reason: 'A correction needs a Node-RED user who may edit the flows.',
    next: 'Send the correction again.',
  },
};

async function submit(event: SubmitEvent, login: Login): Promise<void> {
  event.preventDefault();
  const fields = new FormData(event.target as HTMLFormElement);
  try {
    await signIn(String(fields.get('username')), String(fields.get('password')));
  } catch (error) {
    const refused = 'That name and password were refused. After five tries, Node-RED makes you wait ten minutes.';
    update({ login: { ...login, error: error instanceof Refusal ? refused : explain(error) } });
    return;
  }
  if (login.purpose !== 'look') {
    closeDialog();
    tell(`Signed in. ${TEXTS[login.purpose].next}`);
    return;
  }
  await refresh();
  // The form is still on show only when this user may not read either.
  if (document.querySelector('.login')) update({ login: { ...login, error: 'That user has no read permission.' } });
}

function loginForm(login: Login): TemplateResult {
  const isToAct = login.purpose !== 'look';
  const { title, reason } = TEXTS[login.purpose];
  return html`<form class="login" @submit=${(event: SubmitEvent) => submit(event, login)}>
    <h2 id="login-title">${title}</h2>
    <p class="reason">${reason}</p>
    ${
      login.takesPasswords
        ? html`<label>Username <input name="username" autocomplete="username" autocapitalize="none" required /></label>
            <label>Password <input name="password" type="password" autocomplete="current-password" required /></label>
            <p class="refusal" role="alert">${login.error}</p>
            <button class="primary">Sign in</button>`
        : html`<a class="button primary" href=${editorUrl.href}>Sign in through the editor, then come back</a>`
    }
    ${isToAct ? html`<button type="button" @click=${closeDialog}>Cancel</button>` : nothing}
  </form>`;
}

function closeDialog(): void {
  document.querySelector('dialog')?.close();
}

export function loginView(login: Login): TemplateResult {
  if (login.purpose === 'look') return html`<section class="card welcome whole-row">${loginForm(login)}</section>`;
  return html`<dialog class="card" aria-labelledby="login-title" @close=${() => update({ login: undefined })}>
    ${loginForm(login)}
  </dialog>`;
}

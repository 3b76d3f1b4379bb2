import './editor.css';
import { FORMS } from './forms';
import { registerForms } from './register';

registerForms(FORMS);

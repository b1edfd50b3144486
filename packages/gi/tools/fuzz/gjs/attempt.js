import GLib from 'gi://GLib';

/** What `action` gives or throws, as text for a trace. */
export function attempt(action) {
  try {
    return JSON.stringify(action()) ?? '';
  } catch (error) {
    if (!(error instanceof GLib.Error)) return 'throws';
    return `${GLib.quark_to_string(error.domain)} ${error.code}`;
  }
}

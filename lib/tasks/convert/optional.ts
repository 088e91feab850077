/** Loads an optional dependency, and says what to install if it is missing. */
export async function loadOptional<T>(name: string, purpose: string, load: () => T | Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code !== 'MODULE_NOT_FOUND' && code !== 'ERR_MODULE_NOT_FOUND') throw cause;
    throw Object.assign(new Error(`${purpose} needs an optional package: run "npm install ${name}"`, { cause }), {
      code,
    });
  }
}

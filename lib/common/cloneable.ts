/** By prototype and name. Sharing the descriptors lets all objects of a class share one shape in the engine. */
const descriptors = new Map<object, Map<string, PropertyDescriptor>>();

function descriptorOf(prototype: object, name: string): PropertyDescriptor {
  const own = Object.getOwnPropertyDescriptor(prototype, name);
  return own ? { ...own, enumerable: true } : descriptorOf(Object.getPrototypeOf(prototype) as object, name);
}

/**
 * `structuredClone` and `postMessage` copy only an object's own enumerable properties. This returns an object like
 * `target` that has the class's getters `names` as such properties, and hides its internal ones.
 */
export function makeCloneable<T extends object>(target: T, names: readonly string[]): T {
  const prototype = Object.getPrototypeOf(target) as object;
  const known = descriptors.get(prototype) ?? new Map<string, PropertyDescriptor>();
  descriptors.set(prototype, known);
  // Changing the properties of `target` itself would make it a slow dictionary.
  const result = Object.create(prototype) as T;
  for (const [key, value] of Object.entries(target)) Object.defineProperty(result, key, { value, writable: true });
  for (const name of names) {
    if (!known.has(name)) known.set(name, descriptorOf(prototype, name));
    Object.defineProperty(result, name, known.get(name) as PropertyDescriptor);
  }
  return result;
}

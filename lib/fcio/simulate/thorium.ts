// The energies that a Th-228 source leaves in a germanium detector, in keV.
import type { Random } from './random';

const ELECTRON_MASS = 511;

/** The strongest gamma lines of the decay chain, and how many of each 100 decays give. */
// prettier-ignore
const LINES = [
  [238.6, 43.6], [241.0, 4.1], [277.4, 2.4], [300.1, 3.3], [510.8, 8.1], [583.2, 30.5], [727.3, 6.7], [785.4, 1.1],
  [860.6, 4.5], [1620.5, 1.5], [2614.5, 35.8],
] as const;
const ALL_LINES = LINES.reduce((sum, [, share]) => sum + share, 0);

function pickLine(random: Random): number {
  let left = random.uniform() * ALL_LINES;
  return (LINES.find(([, share]) => (left -= share) < 0) ?? LINES[0])[0];
}

/** The photon's energy after one Compton scattering, by the Klein-Nishina formula. */
function scatter(energy: number, random: Random): number {
  for (;;) {
    const cosine = 2 * random.uniform() - 1;
    const kept = 1 / (1 + (energy / ELECTRON_MASS) * (1 - cosine));
    if (2 * random.uniform() < kept * kept * (kept + 1 / kept - 1 + cosine * cosine)) return energy * kept;
  }
}

function deposit(gamma: number, random: Random): number {
  const chance = random.uniform();
  const wholly = Math.min(0.7, 0.7 * (240 / gamma) ** 0.75);
  if (chance < wholly) return gamma;
  // Pair production, after which one annihilation photon escapes, or both.
  if (gamma > 2000 && chance < wholly + 0.03) return gamma - ELECTRON_MASS * (chance < wholly + 0.018 ? 1 : 2);
  let escaping = scatter(gamma, random);
  while (random.uniform() < 0.3) escaping = scatter(escaping, random);
  return gamma - escaping;
}

/** One measured energy above the trigger's threshold. */
export function thoriumEnergy(random: Random): number {
  for (;;) {
    const energy = deposit(pickLine(random), random);
    const fwhm = Math.sqrt(0.8 + 0.002 * energy);
    if (energy > 25) return random.normal(energy, fwhm / 2.355);
  }
}

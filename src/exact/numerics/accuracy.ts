/** The relative error that the iterations and the integrals over general delays aim at. */
export const ACCURACY = 1e-8;

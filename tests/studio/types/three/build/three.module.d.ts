// The page imports three.js from where blade-studio serves it.
export * from 'three';

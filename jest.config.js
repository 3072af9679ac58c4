function suite(name) {
  return {
    displayName: name,
    testMatch: [`<rootDir>/test/${name}/**/*.test.ts`],
    extensionsToTreatAsEsm: ['.ts'],
    transform: { '\\.ts$': '<rootDir>/test/support/strip-types.js' },
  };
}

export default {
  testTimeout: 120_000,
  projects: [suite('unit'), suite('integration'), suite('cluster')],
};

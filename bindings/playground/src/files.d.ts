// The build turns these files into strings.

declare module "*.toll" {
  const text: string;
  export default text;
}

export { DaqError, type DaqErrorCode } from '../errors';

// Written by `make generate` from the declarations in Dak.Core. Do not edit.
namespace Dak;

/// <summary>The words for each enum's members, in order, as errors list them.</summary>
internal static class Spellings
{
    public const int WarningKinds = 10;

    public const string ChoiceOption =
        "'ties', 'nan_policy', 'method', 'serial', 'monitor_method'";

    public const string MonitorMethod =
        "'permutation', 'adaptive'";

    public const string Ties =
        "'midrank', 'strict'";

    public const string NanPolicy =
        "'raise', 'omit'";

    public const string Method =
        "'permutation', 'hac', 'whitened', 'resample', 'empirical', 'adaptive'";

    public const string Serial =
        "'auto', 'independent', 'dependent'";

    public const string BlockMethod =
        "'scan', 'test', 'segment', 'confidence_set', 'contributions', 'detect', 'detect_loaded'";

    public const string Example =
        "'cauchy_location', 'cauchy_scale', 'dirichlet', 'sparse_mean', 'cauchy_gaussian_mix', "
        + "'gaussian_location', 'gaussian_scale', 'spiked_covariance', 'same_marginals', 'laplace_location', "
        + "'bernoulli_gaussian', 'gaussian_mixture'";

    public const string ChangeFamily =
        "'gaussian_shift', 'cauchy_scale'";
}

namespace Dak.Core.Platform;

/// <summary>What the core needs from the process that runs it.</summary>
/// <param name="launch">Runs a body on up to so many threads, worker 0 on the calling one, and waits for them.</param>
/// <param name="processors">The processors that this process may use.</param>
/// <param name="threadSetting">The text of DAK_NUM_THREADS, empty when it is not set.</param>
internal readonly unsafe struct Host(
    delegate*<delegate*<void*, int, void>, void*, int, void> launch,
    delegate*<int> processors,
    delegate*<ReadOnlySpan<byte>> threadSetting)
{
    public int Processors => processors();

    public ReadOnlySpan<byte> ThreadSetting => threadSetting();

    public void Launch(delegate*<void*, int, void> body, void* state, int workers) => launch(body, state, workers);
}

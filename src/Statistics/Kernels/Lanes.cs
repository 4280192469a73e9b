using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamSurvey.Statistics;

/// <summary>
/// What <see cref="ReplicateKernel"/> needs of a vector of floats, so that it is written once for all widths.
/// </summary>
internal unsafe interface ILanes<TVector>
    where TVector : struct
{
    static abstract int Count { get; }

    /// <summary>Whether a processor with this width is sure to have 32 vector registers.</summary>
    static abstract bool HasManyRegisters { get; }

    /// <summary>Loads <see cref="Count"/> bytes as floats.</summary>
    static abstract TVector Widen(sbyte* source);

    /// <summary>Loads <see cref="Count"/> words of 32 bits, as they are.</summary>
    static abstract TVector Load(sbyte* source);

    /// <summary>The bits of each word that a mask keeps, read as a signed whole number.</summary>
    static abstract TVector Field(TVector words, TVector mask);

    static abstract TVector Broadcast(float value);

    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);

    static abstract void Store(TVector value, float* target);
}

internal readonly unsafe struct Lanes512 : ILanes<Vector512<float>>
{
    public static int Count => 16;

    public static bool HasManyRegisters => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Widen(sbyte* source) => Vector512.ConvertToSingle(Avx512F.IsSupported
        ? Avx512F.ConvertToVector512Int32(Vector128.Load(source))
        : Vector512.WidenLower(Vector512.WidenLower(Vector128.Load(source).ToVector256Unsafe().ToVector512Unsafe())));

    public static Vector512<float> Load(sbyte* source) => Vector512.Load((float*)source);

    public static Vector512<float> Field(Vector512<float> words, Vector512<float> mask) =>
        Vector512.ConvertToSingle(words.AsInt32() & mask.AsInt32());

    public static Vector512<float> Broadcast(float value) => Vector512.Create(value);

    public static Vector512<float> MultiplyAdd(
        Vector512<float> left, Vector512<float> right, Vector512<float> addend) =>
        Vector512.MultiplyAddEstimate(left, right, addend);

    public static void Store(Vector512<float> value, float* target) => value.Store(target);
}

internal readonly unsafe struct Lanes256 : ILanes<Vector256<float>>
{
    public static int Count => 8;

    public static bool HasManyRegisters => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Widen(sbyte* source) => Vector256.ConvertToSingle(Avx2.IsSupported
        ? Avx2.ConvertToVector256Int32(source)
        : Vector256.WidenLower(Vector256.WidenLower(
            Vector256.CreateScalarUnsafe(Unsafe.ReadUnaligned<long>(source)).AsSByte())));

    public static Vector256<float> Load(sbyte* source) => Vector256.Load((float*)source);

    public static Vector256<float> Field(Vector256<float> words, Vector256<float> mask) =>
        Vector256.ConvertToSingle(words.AsInt32() & mask.AsInt32());

    public static Vector256<float> Broadcast(float value) => Vector256.Create(value);

    public static Vector256<float> MultiplyAdd(
        Vector256<float> left, Vector256<float> right, Vector256<float> addend) =>
        Vector256.MultiplyAddEstimate(left, right, addend);

    public static void Store(Vector256<float> value, float* target) => value.Store(target);
}

internal readonly unsafe struct Lanes128 : ILanes<Vector128<float>>
{
    public static int Count => 4;

    public static bool HasManyRegisters => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> Widen(sbyte* source) => Vector128.ConvertToSingle(
        Vector128.WidenLower(Vector128.WidenLower(
            Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<int>(source)).AsSByte())));

    public static Vector128<float> Load(sbyte* source) => Vector128.Load((float*)source);

    public static Vector128<float> Field(Vector128<float> words, Vector128<float> mask) =>
        Vector128.ConvertToSingle(words.AsInt32() & mask.AsInt32());

    public static Vector128<float> Broadcast(float value) => Vector128.Create(value);

    public static Vector128<float> MultiplyAdd(
        Vector128<float> left, Vector128<float> right, Vector128<float> addend) =>
        Vector128.MultiplyAddEstimate(left, right, addend);

    public static void Store(Vector128<float> value, float* target) => value.Store(target);
}

using System.Text;

namespace StreamSurvey.Readings;

/// <summary>
/// Reads the bytes that are not UTF-8 as Windows-1252, so that neither encoding needs a second pass over the file.
/// </summary>
internal sealed class Windows1252Fallback : DecoderFallback
{
    public bool WasUsed { get; private set; }

    /// <summary>A broken UTF-8 sequence has at most three bytes.</summary>
    public override int MaxCharCount => 3;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Characters(this);

    private sealed class Characters(Windows1252Fallback owner) : DecoderFallbackBuffer
    {
        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            owner.WasUsed = true;
            _text = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown);
            _next = 0;
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

        public override bool MovePrevious()
        {
            var moved = _next > 0;
            _next -= moved ? 1 : 0;
            return moved;
        }
    }
}

//! Formats that are recognised, and not read.

use std::fmt;

/// A file that may hold sequences, but is read only as text or as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is the name of a format")]
pub enum Foreign {
    Clustal,
    Stockholm,
    Nexus,
    Phylip,
    Msf,
    Maf,
    Sam,
    Bam,
    Cram,
    Gfa,
    Gff,
    Vcf,
    TwoBit,
    Zip,
    SevenZip,
    Tar,
}

impl Foreign {
    /// Whether it holds several aligned sequences, so that the file as one string is of no use.
    pub(crate) fn is_alignment(self) -> bool {
        use Foreign::{Bam, Clustal, Cram, Maf, Msf, Nexus, Phylip, Sam, Stockholm};
        matches!(self, Clustal | Stockholm | Nexus | Phylip | Msf | Maf | Sam | Bam | Cram)
    }

    /// How to get FASTA from such a file, in words.
    pub fn way_out(self) -> &'static str {
        match self {
            Self::Clustal | Self::Stockholm | Self::Nexus | Self::Phylip | Self::Msf => {
                "convert it to FASTA, as with EMBOSS's `seqret -osformat2 fasta`"
            }
            Self::Maf => "convert it to FASTA, as with Biopython's `AlignIO`",
            Self::Sam | Self::Bam | Self::Cram => "take its reads out with `samtools fasta`",
            Self::Gfa => "take its segments out with `gfatools gfa2fa`",
            Self::Gff => "give the FASTA that it annotates, or what follows its `##FASTA` line",
            Self::Vcf => "apply it to its reference with `bcftools consensus`",
            Self::TwoBit => "convert it to FASTA with `twoBitToFa`",
            Self::Zip => "unpack it, or pipe one member in with `unzip -p`",
            Self::SevenZip => "unpack it, or pipe one member in with `7z e -so`",
            Self::Tar => "unpack it, or pipe one member in with `tar -xOf`",
        }
    }
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Clustal => "a Clustal alignment",
            Self::Stockholm => "a Stockholm alignment",
            Self::Nexus => "a NEXUS file",
            Self::Phylip => "a PHYLIP alignment",
            Self::Msf => "an MSF alignment",
            Self::Maf => "a MAF alignment",
            Self::Sam => "a SAM file",
            Self::Bam => "a BAM file",
            Self::Cram => "a CRAM file",
            Self::Gfa => "a GFA graph",
            Self::Gff => "a GFF file",
            Self::Vcf => "a VCF file",
            Self::TwoBit => "a 2bit file",
            Self::Zip => "a zip archive",
            Self::SevenZip => "a 7z archive",
            Self::Tar => "a tar archive",
        })
    }
}
